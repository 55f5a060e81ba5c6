/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * What the ACKs of start-up say of the path: the bottleneck's rate, and the noise on the RTT.
 *
 * The ACK stream is cut into slices. A slice shows the bottleneck's rate only if the bottleneck
 * spaced it: the RTT rose across it, or there was a queue throughout. Any other shows the sender's
 * own pace. The first rounds leave unpaced, so their short trains give the rate long before the
 * window comes near it.
 */
#ifndef CUBIC_ACK_RATE_H
#define CUBIC_ACK_RATE_H

#include "crowding.h"
#include "delay.h"

/* A slice lasts at least this part of the minimum RTT: long enough to average out single ACKs. */
#define ACK_RATE_SLICES_PER_RTT 8
/* A train that ends sooner needs this many segments. */
#define ACK_RATE_LEAST_TRAIN 6
/* A rise in RTT or in rate of less than this part of a slice is within its error. */
#define ACK_RATE_ERROR_DIVISOR 8
/* Noise spoils the rate once it exceeds this time and a train of this many segments. */
#define ACK_RATE_HOST_NOISE_US 1000
#define ACK_RATE_TRAIN         30

/* The shorter of two times, where 0 is none. */
CUBIC_INLINE __u32 ack_rate_faster(__u32 a_ns, __u32 b_ns)
{
	return a_ns && a_ns < b_ns ? a_ns : b_ns;
}

/* The time for each segment of the present slice, if it took this long. */
CUBIC_INLINE __u32 ack_rate_spacing_ns(const struct cubic_pipe *pipe, __u64 span_us)
{
	return cubic_clamp(span_us * CUBIC_NS_PER_US / pipe->slice_acked, 1, ~0U);
}

/* Takes the rate of the slice that ran up to the last ACK. */
CUBIC_RARE void ack_rate_measure(struct cubic_flow *flow, __u64 min_rtt_us)
{
	struct cubic_pipe *pipe = &flow->startup.pipe;
	__u64 span_us = (__u32)(flow->last_ack_us - pipe->slice_start_us);
	bool busy = delay_queued(cubic_min(pipe->slice_rtt_us, pipe->last_rtt_us),
				 min_rtt_us + pipe->noise_us);
	/* One sample alone may be of an ACK that the receiver delayed. */
	bool spread = cubic_min(pipe->last_rtt_us, pipe->earlier_rtt_us) >
		      pipe->slice_rtt_us + span_us / ACK_RATE_ERROR_DIVISOR;
	enum crowding_verdict verdict;
	__u32 segment_ns;

	/* A crowd spaces the ACKs themselves. A falling RTT may be the flow's own queue draining.
	 */
	verdict = crowding_on_slice(flow, busy || spread ? ack_rate_spacing_ns(pipe, span_us) : 0);
	/* It may also mean ACKs that were held up and came bunched: count the time they lost. */
	span_us += 2 * fp_sub(pipe->slice_rtt_us, pipe->last_rtt_us);
	segment_ns = ack_rate_spacing_ns(pipe, span_us);
	if (verdict == CROWDING_SUSPECTED)
		return;
	if (busy || verdict == CROWDING_FOUND) {
		/* This overrules the trains, which a token bucket or bunching may have flattered.
		 */
		pipe->round_segment_ns = ack_rate_faster(pipe->round_segment_ns, segment_ns);
		pipe->segment_ns = pipe->round_segment_ns;
	} else if (spread) {
		pipe->segment_ns = ack_rate_faster(pipe->segment_ns, segment_ns);
	} else if (segment_ns < pipe->segment_ns - pipe->segment_ns / ACK_RATE_ERROR_DIVISOR) {
		/* The sender's own pace has beaten the estimate, with no queue. */
		pipe->segment_ns = pipe->round_segment_ns = 0;
	}
}

/* Ends a train of ACKs. The next ACK starts a slice. */
CUBIC_INLINE void ack_rate_end_train(struct cubic_flow *flow, __u32 min_rtt_us)
{
	struct cubic_pipe *pipe = &flow->startup.pipe;

	if (pipe->slice_rtt_us && pipe->slice_acked >= ACK_RATE_LEAST_TRAIN)
		ack_rate_measure(flow, min_rtt_us);
	pipe->slice_rtt_us = 0;
}

/*
 * A slice ends only before a gap of at least half its mean spacing, and the gap goes to the next
 * one. So a bunch of ACKs is never cut in two, and is counted with the silence in which it
 * gathered.
 */
CUBIC_INLINE void ack_rate_slice(struct cubic_flow *flow, const struct cubic_ack *ack,
				 bool new_round)
{
	struct cubic_pipe *pipe = &flow->startup.pipe;
	__u64 span_us = (__u32)(flow->last_ack_us - pipe->slice_start_us);
	__u64 gap_us = (__u32)ack->now_us - flow->last_ack_us;

	/* A flight that finds no queue follows a silence in which the bottleneck was idle. */
	if ((new_round || gap_us > ack->min_rtt_us / 2) &&
	    !delay_queued(ack->rtt_us, (__u64)ack->min_rtt_us + pipe->noise_us))
		ack_rate_end_train(flow, ack->min_rtt_us);
	if (!pipe->slice_rtt_us) {
		pipe->slice_start_us = ack->now_us;
		pipe->slice_rtt_us = ack->rtt_us;
		pipe->slice_acked = 0;
		return;
	}
	if (pipe->slice_acked && span_us >= ack->min_rtt_us / ACK_RATE_SLICES_PER_RTT &&
	    gap_us * pipe->slice_acked >= span_us * ack->acked / 2) {
		ack_rate_measure(flow, ack->min_rtt_us);
		pipe->slice_start_us = flow->last_ack_us;
		pipe->slice_rtt_us = pipe->last_rtt_us;
		pipe->slice_acked = 0;
	}
	pipe->slice_acked += ack->acked;
}

/*
 * A queue of the flow's own making grows by little per ACK; a step is someone else's doing. A spike
 * in a single sample is a receiver's delayed ACK, and not the path.
 */
CUBIC_INLINE void ack_rate_listen(struct cubic_pipe *pipe, const struct cubic_ack *ack)
{
	/* The first step is from the handshake's sample, which the minimum holds. */
	__u32 before_us = cubic_max(pipe->earlier_rtt_us, ack->min_rtt_us);
	__u32 step_us = fp_sub(cubic_min(pipe->last_rtt_us, ack->rtt_us), before_us);

	pipe->noise_us = cubic_max(pipe->noise_us, step_us);
	pipe->earlier_rtt_us = pipe->last_rtt_us;
	pipe->last_rtt_us = ack->rtt_us;
}

CUBIC_INLINE void ack_rate_on_ack(struct cubic_flow *flow, const struct cubic_ack *ack,
				  bool new_round)
{
	struct cubic_pipe *pipe = &flow->startup.pipe;

	if (new_round)
		pipe->round_segment_ns = 0;
	if (!ack->rtt_us)
		return;
	ack_rate_slice(flow, ack, new_round);
	ack_rate_listen(pipe, ack);
	/* The queue that failed a trial is the flow's own. */
	if (flow->trial == CUBIC_TRIAL_FAILED)
		pipe->noise_us = 0;
}

/*
 * The window is out of use. The rate stays, since later slices correct it either way. Noise would
 * only grow, so it goes, unless a hold rests on it.
 */
CUBIC_INLINE void ack_rate_forget(struct cubic_flow *flow, __u32 min_rtt_us)
{
	struct cubic_pipe *pipe = &flow->startup.pipe;

	ack_rate_end_train(flow, min_rtt_us);
	pipe->last_rtt_us = pipe->earlier_rtt_us = pipe->round_segment_ns = 0;
	if (flow->phase != CUBIC_PIPE_CHECK)
		pipe->noise_us = 0;
}

/* Whether there is a rate, and the first trains were longer than the noise on them. */
CUBIC_INLINE bool ack_rate_trusted(const struct cubic_pipe *pipe)
{
	return pipe->segment_ns &&
	       pipe->noise_us < ACK_RATE_HOST_NOISE_US +
					(__u64)ACK_RATE_TRAIN * pipe->segment_ns / CUBIC_NS_PER_US;
}

/* How long the bottleneck needs for so many segments; 0 if its rate is unknown. */
CUBIC_INLINE __u64 ack_rate_time_us(const struct cubic_pipe *pipe, __u32 segments)
{
	return (__u64)segments * pipe->segment_ns / CUBIC_NS_PER_US;
}

#endif
