/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Slow start, RFC 9438 section 4.10: what all its variants share, and the choice among them. */
#ifndef CUBIC_SLOW_START_H
#define CUBIC_SLOW_START_H

#include "fullpipe.h"
#include "hystart.h"
#include "limited.h"
#include "rapid_start.h"

/* Begins start-up from the present window, with nothing measured. */
CUBIC_RARE void slow_start_reset(struct cubic_flow *flow, __u8 variant)
{
	flow->starting = true;
	flow->unproven = flow->filled = false;
	flow->phase = CUBIC_SLOW_START;
	flow->startup = (struct cubic_startup){.delay.variant = variant, .pipe = {0}};
	delay_forget(&flow->startup.delay);
}

/* What is measured while the window is out of use is the applications' doing, not the path's. */
CUBIC_INLINE void slow_start_forget(struct cubic_flow *flow, const struct cubic_ack *ack)
{
	delay_forget(&flow->startup.delay);
	if (flow->startup.delay.variant == CUBIC_SS_FULLPIPE)
		ack_rate_forget(flow, ack->min_rtt_us);
}

/* Shows an ACK of start-up to the chosen variant, and returns the cause if that ends it. */
CUBIC_INLINE enum cubic_exit slow_start_observe(struct cubic_flow *flow,
						const struct cubic_params *params,
						const struct cubic_ack *ack, bool new_round)
{
	if (flow->startup.delay.variant != params->slow_start)
		slow_start_reset(flow, params->slow_start);
	/* The ACK of a reply's last segment may have waited for the peer's next request. */
	if (!ack->waiting && (!ack->window_limited || ack->snd_una == ack->snd_nxt)) {
		slow_start_forget(flow, ack);
		return CUBIC_EXIT_NONE;
	}
	delay_sample(&flow->startup.delay, ack->rtt_us, new_round);
	if (params->slow_start == CUBIC_SS_FULLPIPE)
		ack_rate_on_ack(flow, ack, new_round);
	/* A round that does not fill the window proves nothing about it. */
	if (!ack->window_limited)
		return CUBIC_EXIT_NONE;
	if (params->slow_start == CUBIC_SS_FULLPIPE)
		return fullpipe_on_ack(flow, ack, new_round);
	if (params->slow_start == CUBIC_SS_HYSTART_PP)
		return hystart_pp_on_ack(flow, new_round, 0);
	if (params->slow_start == CUBIC_SS_HYSTART)
		return hystart_on_ack(flow, ack, new_round);
	return CUBIC_EXIT_NONE;
}

/* An ACK of start-up, before the window grows. One that ends it sets ssthresh to the window. */
CUBIC_INLINE void slow_start_on_ack(struct cubic_flow *flow, const struct cubic_params *params,
				    const struct cubic_ack *ack, bool new_round,
				    struct cubic_window *window)
{
	enum cubic_exit cause = slow_start_observe(flow, params, ack, new_round);

	flow->filled = flow->phase != CUBIC_SLOW_START;
	if (cause == CUBIC_EXIT_NONE)
		return;
	window->ssthresh = cubic_max(fp_whole(flow->cwnd), CUBIC_MIN_SSTHRESH);
	cubic_end_startup(flow, cause);
	flow->unproven = flow->filled = true;
}

/*
 * Grows the window towards ssthresh, and returns the segments left over once it gets there.
 * The increment is at most 3 * 2^32 and the count below 2^30, so their product fits.
 */
CUBIC_INLINE __u32 slow_start_grow(struct cubic_flow *flow, const struct cubic_params *params,
				   const struct cubic_ack *ack, cubic_fp ssthresh)
{
	cubic_fp room = ssthresh - flow->cwnd;
	cubic_fp increment = FP_ONE;
	__u32 counted = cubic_min(ack->acked, ~0U >> 2);

	if (params->slow_start == CUBIC_SS_LIMITED)
		increment = limited_increment(fp_whole(flow->cwnd), params->max_ssthresh);
	else if (flow->starting && (params->slow_start == CUBIC_SS_FULLPIPE ||
				    params->slow_start == CUBIC_SS_HYSTART_PP))
		counted = cubic_min(counted, hystart_pp_limit(ack));
	if (flow->phase == CUBIC_PIPE_CHECK || crowding_holds(flow))
		return 0;
	if (flow->phase == CUBIC_CSS)
		increment /= HYSTART_PP_CSS_GROWTH_DIVISOR;
	else
		increment *= rapid_start_growth(flow, params, ack) - 1;

	if (increment * counted < room) {
		flow->cwnd += increment * counted;
		return 0;
	}
	flow->cwnd += room;
	return counted - room / increment;
}

#endif
