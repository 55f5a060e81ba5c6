/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * keep_window: RFC 7661. A window that is out of use is kept, where the sender would cut it. It is
 * then on trial: it leaves paced, halves with age, and a loss reduces from what was in use.
 */
#ifndef CUBIC_KEEP_WINDOW_H
#define CUBIC_KEEP_WINDOW_H

#include "cuts.h"
#include "rounds.h"

/* Section 4.2: the window stays validated for this long, and for three round trips, after use. */
#define KEEP_SAMPLING_MS   1000
#define KEEP_SAMPLING_RTTS 3
/* Section 4.4.3: the non-validated period, after each of which the window is halved. */
#define KEEP_PERIOD_MS 300000
/* A silence that counts as a pause: Linux's least retransmission timeout. */
#define KEEP_PAUSE_US 200000

CUBIC_INLINE bool keep_applies(const struct cubic_flow *flow, const struct cubic_params *params)
{
	return params->keep_window && params->pacing != CUBIC_PACE_OFF &&
	       fp_whole(flow->cwnd) > CUBIC_INITIAL_WINDOW;
}

CUBIC_INLINE __u32 keep_unused_ms(const struct cubic_flow *flow, const struct cubic_ack *ack)
{
	return rounds_ms(ack->now_us) - flow->usage.validated_ms;
}

/* Whether the window has been out of use for too long to count as validated. */
CUBIC_INLINE bool keep_lapsed(const struct cubic_flow *flow, const struct cubic_ack *ack)
{
	return keep_unused_ms(flow, ack) >
	       cubic_max(KEEP_SAMPLING_MS, KEEP_SAMPLING_RTTS * (ack->srtt_us / CUBIC_US_PER_MS));
}

/* Section 4.4.3, for as many periods as have passed. It leaves at least the sender's own cut. */
CUBIC_INLINE void keep_decay(struct cubic_flow *flow, const struct cubic_ack *ack,
			     struct cubic_window *window)
{
	__u32 periods = keep_unused_ms(flow, ack) / KEEP_PERIOD_MS;
	__u32 cwnd = fp_whole(flow->cwnd);
	__u32 least = window->cwnd < cwnd ? window->cwnd : CUBIC_INITIAL_WINDOW;

	if (!periods)
		return;
	flow->usage.validated_ms += periods * KEEP_PERIOD_MS;
	window->ssthresh = cubic_max(window->ssthresh, cwnd - cwnd / 4);
	cuts_accept(flow, cubic_max((__u64)cwnd >> cubic_min(periods, FP_SHIFT), least));
}

/* Keeps a window that is out of use, and puts it on trial. */
CUBIC_RARE __u32 keep_window(struct cubic_flow *flow, const struct cubic_ack *ack,
			     struct cubic_window *window)
{
	keep_decay(flow, ack, window);
	if (flow->trial != CUBIC_TRIAL_NONE)
		return 0;
	flow->trial = CUBIC_TRIAL_KEPT;
	flow->trial_rtt_us = ack->srtt_us;
	return CUBIC_HAD(KEPT);
}

/* Section 4.3: a round that used half of the window, or was held back by it, validates it. */
CUBIC_INLINE void keep_validate(struct cubic_flow *flow, const struct cubic_ack *ack,
				__u32 round_acked)
{
	if (!ack->window_limited && 2ULL * round_acked < fp_whole(flow->cwnd))
		return;
	flow->usage.validated_ms = rounds_ms(ack->now_us);
	if (flow->trial == CUBIC_TRIAL_KEPT && round_acked)
		flow->trial = CUBIC_TRIAL_NONE;
}

/* Section 4.4.1: the window that a congestion event reduces from, while it is not validated. */
CUBIC_INLINE cubic_fp keep_in_use(const struct cubic_flow *flow,
				  const struct cubic_congestion *event)
{
	__u32 flight = cubic_max(event->flight, event->peak);
	__u32 used = cubic_max(cubic_max(flow->usage.pipe_ack, flight), CUBIC_INITIAL_WINDOW);

	return cubic_min(flow->cwnd, fp_from(used));
}

#endif
