/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Round trips, counted by sequence number (RFC 9406 section 4.2), and what each one carried. */
#ifndef CUBIC_ROUNDS_H
#define CUBIC_ROUNDS_H

#include "state.h"

#define ROUNDS_MOST_FULL 3
/* A round's sample counts towards pipeACK for a few more: it fades by this part in each. */
#define ROUNDS_FADE_DIVISOR 8

/* What an ACK did to the rounds. */
struct rounds_step {
	bool began;  /* it went beyond what was outstanding when the last round began */
	__u32 acked; /* the segments of a round that it left wholly acknowledged, or 0 */
};

/* A clock that wraps in 49 days, where the microseconds' does in 71 minutes. */
CUBIC_INLINE __u32 rounds_ms(__u64 now_us)
{
	return now_us / CUBIC_US_PER_MS;
}

/* Starts counting at a flow's first ACK: until then its sequence numbers may not be chosen. */
CUBIC_INLINE void rounds_init(struct cubic_flow *flow, const struct cubic_ack *ack)
{
	flow->usage = (struct cubic_usage){
		.round_end = ack->snd_una - 1,
		.validated_ms = rounds_ms(ack->now_us),
	};
}

/* The segments in flight when the round began, until they are all acknowledged. */
CUBIC_INLINE __u32 rounds_flight(const struct cubic_flow *flow)
{
	return flow->usage.round_bytes / flow->mss;
}

/* Bytes count, not packets, so that a run of small ones proves no large window. */
CUBIC_INLINE __u32 rounds_settle(struct cubic_flow *flow, __u32 snd_una)
{
	struct cubic_usage *usage = &flow->usage;
	__u32 acked;

	if (!usage->round_bytes || (__s32)(snd_una - usage->round_end) < 0)
		return 0;
	acked = cubic_max(rounds_flight(flow), 1);
	usage->round_bytes = 0;
	usage->pipe_ack = cubic_max(acked, usage->pipe_ack - usage->pipe_ack / ROUNDS_FADE_DIVISOR);
	return acked;
}

/* Follows every ACK, also while the window is not in use. */
CUBIC_INLINE struct rounds_step rounds_on_ack(struct cubic_flow *flow, const struct cubic_ack *ack)
{
	struct cubic_usage *usage = &flow->usage;
	struct rounds_step step = {
		.began = (__s32)(ack->snd_una - usage->round_end) > 0,
		.acked = rounds_settle(flow, ack->snd_una),
	};

	if (step.began) {
		/* A recovery sends much more than a flight between two of these ACKs. */
		usage->round_bytes =
			cubic_min(ack->snd_nxt - usage->round_end,
				  ack->snd_nxt - ack->snd_una + (__u64)ack->acked * flow->mss);
		usage->round_end = ack->snd_nxt;
		step.acked = cubic_max(step.acked, rounds_settle(flow, ack->snd_una));
		if (flow->full_rounds < ROUNDS_MOST_FULL)
			flow->full_rounds++;
	}
	if (!ack->window_limited || (ack->snd_una == ack->snd_nxt && !ack->waiting))
		flow->full_rounds = 0;
	return step;
}

#endif
