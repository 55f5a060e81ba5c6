/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * slow_start=fullpipe: HyStart++ with direct evidence that the path is full.
 *
 * Slow start sends faster than the bottleneck before the window fills the path, so its ACKs come
 * back at the bottleneck's rate. That rate times the minimum RTT is what the path holds. Once the
 * window covers that with a margin, and the RTT shows a queue, the window stops growing
 * (PIPE_CHECK). If ACKs then come faster than the estimate, slow start goes on; if they do not, it
 * is over. Delay alone proves little on a noisy path, so both the margin and the threshold of
 * HyStart++ widen by the noise seen.
 */
#ifndef CUBIC_FULLPIPE_H
#define CUBIC_FULLPIPE_H

#include "hystart_pp.h"

/* A slice lasts at least this part of the minimum RTT: long enough to average out single ACKs. */
#define FULLPIPE_SLICES_PER_RTT 8
/* The window may cover the minimum RTT, a quarter more, and this for the hosts' own batching. */
#define FULLPIPE_MARGIN_DIVISOR 4
#define FULLPIPE_MARGIN_US      1000
/* Rounds that must end in PIPE_CHECK; the last is the first sent wholly at the held window. */
#define FULLPIPE_CHECK_ROUNDS 3

#define FULLPIPE_NS_PER_US 1000ULL

/* The shorter of two times, where 0 is none. */
CUBIC_INLINE __u32 fullpipe_faster(__u32 a_ns, __u32 b_ns)
{
	return a_ns && a_ns < b_ns ? a_ns : b_ns;
}

/* Takes the rate of a slice that lasted `span_us`. */
CUBIC_INLINE void fullpipe_measure(struct cubic_pipe *pipe, __u64 span_us)
{
	__u32 segment_ns;

	/* A falling RTT means ACKs that were held up and came bunched: count the time they lost. */
	if (pipe->last_rtt_us < pipe->slice_rtt_us)
		span_us += 2ULL * (pipe->slice_rtt_us - pipe->last_rtt_us);
	segment_ns = cubic_clamp(span_us * FULLPIPE_NS_PER_US / pipe->slice_acked, 1, ~0U);
	pipe->round_segment_ns = fullpipe_faster(pipe->round_segment_ns, segment_ns);
	pipe->segment_ns = fullpipe_faster(pipe->segment_ns, segment_ns);
}

/*
 * Adds an ACK to the estimate of the rate. A slice ends only before a gap of at least half its
 * mean spacing, and the gap goes to the next one. So a bunch of ACKs is never cut in two, and is
 * always counted with the silence in which it gathered.
 */
CUBIC_INLINE void fullpipe_slice(struct cubic_flow *flow, const struct cubic_ack *ack)
{
	struct cubic_pipe *pipe = &flow->startup.pipe;
	__u32 span_us = flow->last_ack_us - pipe->slice_start_us;
	__u32 gap_us = ack->now_us - flow->last_ack_us;

	if (!pipe->last_rtt_us) {
		pipe->slice_start_us = ack->now_us;
		pipe->slice_rtt_us = ack->rtt_us;
		pipe->slice_acked = 0;
		return;
	}
	if (pipe->slice_acked && span_us >= ack->min_rtt_us / FULLPIPE_SLICES_PER_RTT &&
	    (__u64)gap_us * pipe->slice_acked >= (__u64)span_us * ack->acked / 2) {
		fullpipe_measure(pipe, span_us);
		pipe->slice_start_us = flow->last_ack_us;
		pipe->slice_rtt_us = pipe->last_rtt_us;
		pipe->slice_acked = 0;
	}
	pipe->slice_acked += ack->acked;
}

/* The RTT, less any spike in a single sample: that is a receiver's delayed ACK, not the path. */
CUBIC_INLINE __u32 fullpipe_rtt_us(const struct cubic_pipe *pipe)
{
	return cubic_min(pipe->last_rtt_us, pipe->earlier_rtt_us);
}

/* A queue of the flow's own making grows by little per ACK; a step is someone else's doing. */
CUBIC_INLINE void fullpipe_listen(struct cubic_pipe *pipe, const struct cubic_ack *ack)
{
	/* The first step is from the handshake's sample, which the minimum holds. */
	__u64 before_us = cubic_max(pipe->earlier_rtt_us, ack->min_rtt_us);

	pipe->earlier_rtt_us = pipe->last_rtt_us;
	pipe->last_rtt_us = ack->rtt_us;
	if (fullpipe_rtt_us(pipe) > before_us + pipe->noise_us)
		pipe->noise_us = fullpipe_rtt_us(pipe) - before_us;
}

/* Whether the bottleneck needs longer to send `cwnd` segments than the RTT with its margin. */
CUBIC_INLINE bool fullpipe_covered(const struct cubic_pipe *pipe, __u32 cwnd, __u64 min_rtt_us)
{
	__u64 cover_us = min_rtt_us + min_rtt_us / FULLPIPE_MARGIN_DIVISOR + FULLPIPE_MARGIN_US +
			 pipe->noise_us;

	return (__u64)cwnd * pipe->segment_ns >= cover_us * FULLPIPE_NS_PER_US;
}

/* The window is out of use. Only a hold keeps its evidence, for as long as it keeps its window. */
CUBIC_INLINE void fullpipe_forget(struct cubic_flow *flow)
{
	if (flow->phase == CUBIC_PIPE_CHECK)
		flow->startup.pipe.last_rtt_us = flow->startup.pipe.round_segment_ns = 0;
	else
		flow->startup.pipe = (struct cubic_pipe){0};
}

/* Returns the cause once start-up should end. */
CUBIC_INLINE enum cubic_exit fullpipe_on_ack(struct cubic_flow *flow, const struct cubic_ack *ack,
					     bool new_round)
{
	struct cubic_pipe *pipe = &flow->startup.pipe;
	bool checking = flow->phase == CUBIC_PIPE_CHECK;
	bool covered;

	/* A rate counts for two rounds, so a token bucket's first burst does not count for ever. */
	if (new_round && pipe->round_segment_ns) {
		pipe->segment_ns = pipe->round_segment_ns;
		pipe->round_segment_ns = 0;
	}
	if (ack->rtt_us) {
		fullpipe_slice(flow, ack);
		fullpipe_listen(pipe, ack);
	}
	covered = (checking || delay_queued(fullpipe_rtt_us(pipe), ack->min_rtt_us)) &&
		  fullpipe_covered(pipe, fp_whole(flow->cwnd), ack->min_rtt_us);

	if (!covered && !checking)
		return hystart_pp_on_ack(flow, new_round, pipe->noise_us);
	if (!covered) {
		flow->phase = CUBIC_SLOW_START;
	} else if (!checking) {
		flow->phase = CUBIC_PIPE_CHECK;
		flow->startup.delay.ended = 0;
	} else if (new_round && ++flow->startup.delay.ended >= FULLPIPE_CHECK_ROUNDS) {
		return CUBIC_EXIT_PIPE_FULL;
	}
	return CUBIC_EXIT_NONE;
}

#endif
