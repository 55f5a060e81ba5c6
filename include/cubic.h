/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * CUBIC, RFC 9438 section 4: the entry points. decrease.h has cubic_on_congestion() and
 * cubic_undo(). Parameters must be in range (cubic_params_repair()), and may change at any time.
 */
#ifndef CUBIC_CUBIC_H
#define CUBIC_CUBIC_H

#include "avoidance.h"
#include "decrease.h"
#include "policer.h"
#include "slower_path.h"

/* Takes over a connection, not yet open or in mid-transfer, whose controls stand at `window`. */
CUBIC_INLINE void cubic_init(struct cubic_flow *flow, struct cubic_window window)
{
	*flow = (struct cubic_flow){.cwnd = fp_from(cubic_max(window.cwnd, 1)), .subflows = 1};
	slow_start_reset(flow, CUBIC_SS_FULLPIPE);
	if (window.cwnd >= window.ssthresh) {
		cubic_end_startup(flow, CUBIC_EXIT_NONE);
		flow->phase = CUBIC_CONVEX;
	}
}

/* Catches up with what the sender did to its window since the last event. */
CUBIC_INLINE __u32 cubic_follow_sender(struct cubic_flow *flow, const struct cubic_params *params,
				       const struct cubic_ack *ack, struct cubic_window *window,
				       bool paused)
{
	__u16 mss = cubic_max(ack->mss, 1);
	__u32 cwnd;

	if (!flow->mss) {
		flow->mss = mss;
		rounds_init(flow, ack);
		cubic_adopt_cwnd(flow, window->cwnd);
	}
	if (mss != flow->mss)
		cuts_change_mss(flow, params, window->cwnd, mss);
	if (cubic_recovering(flow) || window->cwnd > fp_whole(flow->cwnd))
		cubic_adopt_cwnd(flow, window->cwnd);
	if (cubic_recovering(flow))
		flow->usage.validated_ms = rounds_ms(ack->now_us);
	if (flow->phase == CUBIC_RETREAT)
		window->ssthresh = cubic_max(window->ssthresh, fp_whole(flow->epoch.w_est));

	/* An MTU probe borrows one segment; any other cut is of a window that was out of use. */
	cwnd = fp_whole(flow->cwnd);
	if (keep_applies(flow, params))
		return paused || window->cwnd + 1 < cwnd || keep_lapsed(flow, ack)
			       ? keep_window(flow, ack, window)
			       : 0;
	if (window->cwnd < cwnd)
		cuts_accept(flow, window->cwnd);
	return 0;
}

/* Responds to an ACK, and returns its outcomes. */
CUBIC_INLINE __u32 cubic_on_ack(struct cubic_flow *flow, const struct cubic_params *params,
				const struct cubic_ack *ack, struct cubic_window *window)
{
	bool recovered = cubic_recovering(flow);
	__u32 outcomes = cubic_follow_sender(flow, params, ack, window, false);
	struct rounds_step step = rounds_on_ack(flow, ack);
	__u32 acked = ack->acked;
	cubic_fp ssthresh;

	/* Has the path borne out a window on trial? */
	keep_validate(flow, ack, step.acked);
	resume_on_ack(flow, step);
	outcomes |= slower_path_on_ack(flow, params, ack, step, window);

	/* Section 4.10: is start-up over, or needed again? */
	if (flow->starting)
		slow_start_on_ack(flow, params, ack, step.began, window);
	else
		outcomes |= regrow_on_ack(flow, params, ack, window);

	/* Sections 4.2 and 5.8: only a window that is the limit grows. */
	if (!(ack->window_limited || rapid_start_limited(flow, params, ack)) ||
	    flow->trial == CUBIC_TRIAL_UNVALIDATED || flow->trial == CUBIC_TRIAL_FAILED)
		acked = 0;

	ssthresh = fp_from(window->ssthresh);
	if (!flow->starting && !flow->epoch.c && fp_whole(flow->epoch.w_est) == window->ssthresh)
		ssthresh = flow->epoch.w_est;
	if (flow->cwnd < ssthresh) {
		if (!flow->starting)
			flow->phase = CUBIC_SLOW_START;
		if (acked)
			acked = slow_start_grow(flow, params, ack, ssthresh);
	}
	if (flow->cwnd >= ssthresh) {
		cubic_end_startup(flow, CUBIC_EXIT_SSTHRESH);
		avoidance_on_ack(flow, params, ack, acked);
	}

	pacing_on_ack(flow, params, ack, window->ssthresh, recovered);
	flow->last_ack_us = ack->now_us;
	window->cwnd = fp_whole(flow->cwnd);
	return outcomes;
}

/* Whether cubic_on_send() has anything to do. On a short, busy path every flight would ask it. */
CUBIC_INLINE bool cubic_send_matters(const struct cubic_flow *flow, __u32 now_us, __u32 min_rtt_us)
{
	return flow->mss && (min_rtt_us >= PACING_MIN_RTT_US ||
			     now_us - flow->last_ack_us >= KEEP_PAUSE_US || flow->backoff);
}

/* Data is about to leave a sender with nothing in flight. Returns the outcomes. */
CUBIC_INLINE __u32 cubic_on_send(struct cubic_flow *flow, const struct cubic_params *params,
				 const struct cubic_ack *send, struct cubic_window *window)
{
	bool paused = (__u32)send->now_us - flow->last_ack_us >= KEEP_PAUSE_US;
	__u32 outcomes;

	if (!flow->mss || flow->backoff)
		return 0;
	outcomes = cubic_follow_sender(flow, params, send, window, paused);
	if (paused && flow->starting)
		slow_start_forget(flow, send);
	window->cwnd = fp_whole(flow->cwnd);
	pacing_on_send(flow, params, send, paused);
	return outcomes;
}

/* A fast recovery ends, and may lower the window that it ends at. Returns the outcomes. */
CUBIC_INLINE __u32 cubic_on_repair(struct cubic_flow *flow, const struct cubic_landing *landing,
				   const struct cubic_params *params,
				   const struct cubic_repair *repair)
{
	if (delay_queued(repair->srtt_us, repair->min_rtt_us))
		flow->filled = true;
	landing_on_repair(flow, landing, params, repair);
	return policer_on_repair(flow, landing, params, repair);
}

/* Tells a flow how many others it is coupled with now. Its window does not jump. */
CUBIC_INLINE void cubic_couple(struct cubic_flow *flow, struct mpcubic_others others)
{
	__u32 subflows = others.count + 1;

	/* The curve sees t / N, so this keeps the flow at its place on it. */
	if (!flow->starting && subflows != flow->subflows)
		flow->epoch.t_us = flow->epoch.t_us / cubic_max(flow->subflows, 1) * subflows;
	flow->subflows = subflows;
	flow->share = mpcubic_share(fp_whole(flow->cwnd), others);
}

#endif
