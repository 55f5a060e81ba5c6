/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A kept or resumed window meets a path that has become slower, behind a queue that hides it. */
#ifndef CUBIC_SLOWER_PATH_H
#define CUBIC_SLOWER_PATH_H

#include "rounds.h"
#include "slow_start.h"

/* The trial fails once the smoothed RTT is this many times what it was. */
#define SLOWER_PATH_FACTOR 2

/*
 * The path delivers the round's flight once per RTT, so the window that brings the RTT back within
 * its bound follows by proportion. It goes on falling for as long as the flight's RTTs rise. Then
 * start-up measures the path afresh, up to the old window.
 */
CUBIC_INLINE __u32 slower_path_on_ack(struct cubic_flow *flow, const struct cubic_params *params,
				      const struct cubic_ack *ack, struct rounds_step step,
				      struct cubic_window *window)
{
	__u64 bound_us = SLOWER_PATH_FACTOR * (__u64)flow->trial_rtt_us + PACING_MIN_RTT_US;
	bool failed = flow->trial == CUBIC_TRIAL_FAILED;
	__u64 fits;

	if (failed && step.acked)
		flow->trial = CUBIC_TRIAL_NONE;
	/* A small flight's RTT is the peer's think time as likely as a queue. */
	if (flow->trial == CUBIC_TRIAL_NONE || ack->srtt_us <= bound_us ||
	    rounds_flight(flow) <= PACING_SMALL_WINDOW)
		return 0;
	fits = cubic_max(rounds_flight(flow) * bound_us / ack->srtt_us, CUBIC_INITIAL_WINDOW);
	if (!failed)
		window->ssthresh =
			cubic_max(window->ssthresh, fp_whole(fp_add(flow->cwnd, FP_ONE)));
	flow->cwnd = cubic_min(flow->cwnd, fp_from(fits));
	if (failed)
		return 0;
	flow->trial = CUBIC_TRIAL_FAILED;
	slow_start_reset(flow, params->slow_start);
	return CUBIC_HAD(RETREATED);
}

#endif
