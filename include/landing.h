/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * A recovery that lands on what the path holds. A window that starts rapidly, or one on trial, can
 * be several times too large when its first loss shows, and beta of that is still too large. The
 * flight that met the loss, less what proves lost of it, is what the path and its queue really
 * held.
 */
#ifndef CUBIC_LANDING_H
#define CUBIC_LANDING_H

#include "rapid_start.h"

/* A flight that loses this part has overflowed a queue, however short. */
#define LANDING_OVERFLOW_DIVISOR 16

/* What a recovery began with. Only a flow that has met congestion needs room for it. */
struct cubic_landing {
	__u32 flight;
	__u32 least; /* the path is known to hold this much; 0 if the recovery is an ordinary one */
};

/* Call before cubic_on_congestion(). */
CUBIC_INLINE struct cubic_landing landing_begin(const struct cubic_flow *flow,
						const struct cubic_params *params,
						const struct cubic_congestion *event)
{
	/* A loss at the end of a reply shows only when most of its flight is acknowledged. */
	struct cubic_landing landing = {.flight = cubic_max(event->flight, event->peak)};

	/* In start-up the round before got through, so more loss than that is no overflow. */
	if (flow->trial != CUBIC_TRIAL_NONE)
		landing.least = CUBIC_INITIAL_WINDOW;
	else if (flow->starting && rapid_start_enabled(params))
		landing.least = cubic_max(landing.flight / RAPID_START_NEAR, CUBIC_INITIAL_WINDOW);
	return landing;
}

/* What the recovery delivered per round trip. */
CUBIC_INLINE __u32 landing_passed(const struct cubic_repair *repair)
{
	return (__u64)repair->delivered * repair->srtt_us /
	       cubic_max(cubic_max(repair->duration_us, repair->srtt_us), 1);
}

/* Ends the recovery at `held` at most, on the curve of an ordinary reduction that ends there. */
CUBIC_INLINE void landing_lower(struct cubic_flow *flow, const struct cubic_params *params,
				__u32 held)
{
	__u64 w_max = cubic_min((__u64)held * CUBIC_MILLI / params->beta, ~0U);

	flow->filled = true;
	flow->cwnd = cubic_min(flow->cwnd, fp_from(cubic_max(held, CUBIC_MIN_SSTHRESH)));
	flow->epoch.w_max = cubic_min(flow->epoch.w_max, fp_from(w_max));
}

CUBIC_INLINE void landing_on_repair(struct cubic_flow *flow, const struct cubic_landing *landing,
				    const struct cubic_params *params,
				    const struct cubic_repair *repair)
{
	__u32 held =
		cubic_max(cubic_max(fp_sub(landing->flight, repair->lost), landing_passed(repair)),
			  landing->least);

	if (!landing->least)
		return;
	/*
	 * Losses without a queue may be a burst's, on a path that holds more. The recovery then
	 * ends where it would after standard slow start, which overshoots twofold.
	 */
	if (repair->lost > 1 + landing->flight / LANDING_OVERFLOW_DIVISOR)
		landing_lower(flow, params,
			      delay_clear(repair->srtt_us, repair->min_rtt_us)
				      ? fp_whole(fp_scale(fp_from(held),
							  cubic_max(2 * params->beta, CUBIC_MILLI)))
				      : held);
	/* RFC 9959: the window stays down through a Safe Retreat, and slow start follows to here.
	 */
	if (flow->phase == CUBIC_RETREAT)
		flow->epoch.w_est = fp_scale(fp_from(held), params->beta);
}

#endif
