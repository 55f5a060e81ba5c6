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

struct cubic_landing {
	__u32 flight; /* at the congestion event; 0 if the recovery is an ordinary one */
	__u32 lost;   /* the sender's total before it */
	__u32 least;  /* the path is known to hold this much */
};

CUBIC_INLINE struct cubic_landing landing_begin(const struct cubic_flow *flow,
						const struct cubic_params *params,
						const struct cubic_congestion *event, __u32 lost)
{
	struct cubic_landing landing = {.lost = lost, .least = CUBIC_INITIAL_WINDOW};
	/* A loss at the end of a reply shows only when most of its flight is acknowledged. */
	__u32 flight = cubic_max(event->flight, event->peak);

	if (flow->trial != CUBIC_TRIAL_NONE) {
		landing.flight = flight;
	} else if (flow->starting && rapid_start_enabled(params)) {
		landing.flight = flight;
		/* The round before got through, so more loss than that is no overflow. */
		landing.least = cubic_max(landing.least, flight / RAPID_START_NEAR);
	}
	return landing;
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
	__u32 lost = repair->lost - landing->lost;
	__u32 held = cubic_max(fp_sub(landing->flight, lost), landing->least);

	if (!landing->flight)
		return;
	/*
	 * Losses without a queue may be a burst's, on a path that holds more. The recovery then
	 * ends where it would after standard slow start, which overshoots twofold.
	 */
	if (lost > 1 + landing->flight / LANDING_OVERFLOW_DIVISOR)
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
