/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * resume: Careful Resume, RFC 9959. A new connection jumps to half of what an earlier one to the
 * same peer proved. The caller stores the entries, and lends each to one connection at a time.
 */
#ifndef CUBIC_RESUME_H
#define CUBIC_RESUME_H

#include "abi/maps.h"
#include "crowding.h"
#include "pacing.h"

/* A smaller window is not worth remembering. */
#define RESUME_LEAST_SAVED (4 * CUBIC_INITIAL_WINDOW)
/* An RTT that differs from the saved one by this factor, either way, means another path. */
#define RESUME_RTT_FACTOR 2
/* The window stands still for a round after the jump, so a smaller jump loses to slow start. */
#define RESUME_LEAST_GAIN 2

/* Observing: the bytes that the peer acknowledges in a minimum RTT, or 0 if too few to save. */
CUBIC_INLINE __u32 resume_proved(const struct cubic_flow *flow, __u32 min_rtt_us, __u32 srtt_us)
{
	__u64 segments = cubic_min(flow->usage.pipe_ack, fp_whole(flow->cwnd));

	if (srtt_us > min_rtt_us)
		segments = segments * min_rtt_us / srtt_us;
	return segments < RESUME_LEAST_SAVED ? 0 : cubic_min(segments * flow->mss, ~0U);
}

/* Whether an entry is young enough, and from a path with this RTT. Another CPU's clock may lead. */
CUBIC_INLINE bool resume_valid(const struct cubic_peer *peer, const struct cubic_params *params,
			       __u64 now_us, __u64 min_rtt_us)
{
	return now_us < peer->saved_us + params->resume_lifetime * CUBIC_US_PER_S &&
	       min_rtt_us * RESUME_RTT_FACTOR > peer->rtt_us &&
	       min_rtt_us < (__u64)peer->rtt_us * RESUME_RTT_FACTOR;
}

/* Reconnaissance is over: the first flight is acknowledged, and more waits than cwnd allows. */
CUBIC_INLINE bool resume_ready(const struct cubic_flow *flow, const struct cubic_params *params,
			       const struct cubic_ack *ack)
{
	__u64 cwnd = fp_whole(flow->cwnd);

	return params->resume && pacing_available(params, ack->min_rtt_us) && flow->starting &&
	       !crowding_wary(flow) && flow->phase == CUBIC_SLOW_START &&
	       flow->trial == CUBIC_TRIAL_NONE && flow->usage.pipe_ack &&
	       (ack->snd_nxt - ack->snd_una) / flow->mss + ack->waiting > cwnd;
}

/* jump_cwnd for an entry, or 0 if slow start does as well. */
CUBIC_INLINE __u32 resume_jump_cwnd(const struct cubic_flow *flow, const struct cubic_peer *peer,
				    __u32 ssthresh)
{
	__u32 jump = cubic_min(peer->bytes / flow->mss / 2, ssthresh);

	return jump / RESUME_LEAST_GAIN >= fp_whole(flow->cwnd) ? jump : 0;
}

/* Enters the Unvalidated Phase, which is one round. pipe_ack serves as PipeSize. */
CUBIC_INLINE __u32 resume_jump(struct cubic_flow *flow, const struct cubic_ack *ack,
			       __u32 jump_cwnd, struct cubic_window *window)
{
	flow->usage.round_end = ack->snd_nxt;
	flow->usage.round_bytes = ack->snd_nxt - ack->snd_una;
	flow->trial = CUBIC_TRIAL_UNVALIDATED;
	flow->trial_rtt_us = ack->srtt_us;
	flow->bursting = true;
	flow->cwnd = fp_from(jump_cwnd);
	window->cwnd = jump_cwnd;
	return CUBIC_HAD(RESUMED);
}

/* The first ACK of the jump takes back what it did not use, and the last one validates the rest. */
CUBIC_INLINE void resume_on_ack(struct cubic_flow *flow, struct rounds_step step)
{
	if (flow->trial == CUBIC_TRIAL_UNVALIDATED && step.began) {
		__u32 flight = rounds_flight(flow), pipe_size = flow->usage.pipe_ack;
		__u32 used = cubic_max(cubic_max(flight, pipe_size), CUBIC_INITIAL_WINDOW);

		flow->cwnd = cubic_min(flow->cwnd, fp_from(used));
		flow->trial = flight > pipe_size ? CUBIC_TRIAL_VALIDATING : CUBIC_TRIAL_NONE;
	} else if (flow->trial == CUBIC_TRIAL_VALIDATING && step.acked) {
		flow->trial = CUBIC_TRIAL_NONE;
	}
}

CUBIC_INLINE bool resume_on_trial(const struct cubic_flow *flow)
{
	return flow->trial == CUBIC_TRIAL_UNVALIDATED || flow->trial == CUBIC_TRIAL_VALIDATING;
}

/* Safe Retreat: half of PipeSize, which is what got through before the jump or since. */
CUBIC_INLINE cubic_fp resume_retreat_cwnd(const struct cubic_flow *flow, __u32 snd_una)
{
	const struct cubic_usage *usage = &flow->usage;
	__u32 acked_bytes = fp_sub(usage->round_bytes, usage->round_end - snd_una);

	return fp_from(cubic_max(usage->pipe_ack, acked_bytes / flow->mss)) / 2;
}

#endif
