/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * slow_start=fullpipe: HyStart++ with direct evidence that the path is full.
 *
 * The bottleneck's rate (ack_rate.h) times the minimum RTT is what the path holds. Once the window
 * covers that with a margin, it stops growing (PIPE_CHECK). If ACKs then come faster than the
 * estimate, slow start goes on; if they do not, it is over. Delay alone proves little on a noisy
 * path, so both the margin and the threshold of HyStart++ widen by the noise seen.
 */
#ifndef CUBIC_FULLPIPE_H
#define CUBIC_FULLPIPE_H

#include "ack_rate.h"
#include "hystart_pp.h"

/* The window may cover the minimum RTT, a quarter more, and this for the hosts' own batching. */
#define FULLPIPE_MARGIN_DIVISOR 4
#define FULLPIPE_MARGIN_US      1000
/* Rounds that must end in PIPE_CHECK; the last is the first sent wholly at the held window. */
#define FULLPIPE_CHECK_ROUNDS 3

/* Whether the bottleneck needs longer to send `cwnd` segments than the RTT with its margin. */
CUBIC_INLINE bool fullpipe_covered(const struct cubic_pipe *pipe, __u32 cwnd, __u64 min_rtt_us)
{
	return ack_rate_time_us(pipe, cwnd) >= min_rtt_us + min_rtt_us / FULLPIPE_MARGIN_DIVISOR +
						       FULLPIPE_MARGIN_US + pipe->noise_us;
}

/* Returns the cause once start-up should end. */
CUBIC_INLINE enum cubic_exit fullpipe_on_ack(struct cubic_flow *flow, const struct cubic_ack *ack,
					     bool new_round)
{
	const struct cubic_pipe *pipe = &flow->startup.pipe;
	bool checking = flow->phase == CUBIC_PIPE_CHECK;
	bool covered = fullpipe_covered(pipe, fp_whole(flow->cwnd), ack->min_rtt_us);

	if (crowding_confirmed(flow)) {
		crowding_yield(flow);
		return CUBIC_EXIT_DELAY;
	}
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
