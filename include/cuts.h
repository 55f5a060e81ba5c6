/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * Changes that the sender makes to its window or its segment size for a reason that is not
 * congestion. docs/algorithm.md lists each place in Linux that does.
 */
#ifndef CUBIC_CUTS_H
#define CUBIC_CUTS_H

#include "slow_start.h"

/*
 * Goes on from a smaller window. The curve stays where it is, and stands still until slow start
 * is back at ssthresh. What start-up learned was about the window that is gone.
 */
CUBIC_INLINE void cuts_accept(struct cubic_flow *flow, __u32 cwnd)
{
	flow->cwnd = fp_from(cubic_max(cwnd, 1));
	if (flow->starting)
		slow_start_reset(flow, flow->startup.delay.variant);
}

/* The same bytes in segments of another size. Sizes are below 2^16. Saturates. */
CUBIC_PURE cubic_fp cuts_in_segments_of(cubic_fp window, __u32 old_mss, __u32 new_mss)
{
	__u64 scaled = (window >> 16) * old_mss / new_mss;

	return scaled >> 48 ? FP_MAX : scaled << 16;
}

/* W_max is bytes that the path held. The curve is redrawn through `cwnd` towards the same bytes. */
CUBIC_RARE void cuts_change_mss(struct cubic_flow *flow, const struct cubic_params *params,
				__u32 cwnd, __u16 mss)
{
	struct cubic_epoch *epoch = &flow->epoch;
	__u16 old = flow->mss;

	flow->mss = mss;
	flow->usage.pipe_ack =
		fp_whole(cuts_in_segments_of(fp_from(flow->usage.pipe_ack), old, mss));
	if (cwnd != fp_whole(flow->cwnd))
		flow->cwnd = fp_from(cubic_max(cwnd, 1));
	if (flow->starting) {
		slow_start_reset(flow, params->slow_start);
		return;
	}
	epoch->w_max = cuts_in_segments_of(epoch->w_max, old, mss);
	epoch->cwnd_prior = cuts_in_segments_of(epoch->cwnd_prior, old, mss);
	if (epoch->c) {
		epoch->w_est = flow->cwnd;
		cubic_join_curve(flow, params);
	}
}

#endif
