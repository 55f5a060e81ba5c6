/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * A recovery that lands on what the path holds. A window that triples, or one on trial, can be
 * several times too large when its first loss shows, and beta of that is still too large. The
 * flight of that moment, less what proves lost of it, is what the path and its queue really held.
 */
#ifndef CUBIC_LANDING_H
#define CUBIC_LANDING_H

#include "rapid_start.h"

/* The share of what the path held that the recovery ends on, in thousandths. */
#define LANDING_SHARE 850
/* A flight that loses this part has overflowed a queue, however short. */
#define LANDING_OVERFLOW_DIVISOR 16

struct cubic_landing {
	__u32 flight; /* at the congestion event; 0 if the recovery is an ordinary one */
	__u32 lost;   /* the sender's total before it */
	__u32 least;  /* the path is known to hold this much */
};

/* Call before cubic_on_congestion(), with the sender's totals from before this event's losses. */
CUBIC_INLINE struct cubic_landing landing_begin(const struct cubic_flow *flow,
						const struct cubic_params *params,
						const struct cubic_congestion *event, __u32 lost)
{
	struct cubic_landing landing = {.lost = lost, .least = CUBIC_INITIAL_WINDOW};

	if (flow->trial != CUBIC_TRIAL_NONE) {
		landing.flight = event->flight;
	} else if (flow->starting && rapid_start_enabled(params)) {
		landing.flight = event->flight;
		/* The round before got through, so more loss than that is no overflow. */
		landing.least = cubic_max(landing.least, event->flight / RAPID_START_GROWTH);
	}
	return landing;
}

/* Lowers where the recovery ends, and the plateau of the curve after it. */
CUBIC_INLINE void landing_lower(struct cubic_flow *flow, cubic_fp held, __u32 share)
{
	flow->cwnd = cubic_min(flow->cwnd,
			       cubic_max(fp_scale(held, share), fp_from(CUBIC_MIN_SSTHRESH)));
	flow->epoch.w_max = cubic_min(flow->epoch.w_max, held);
	flow->epoch.cwnd_prior =
		cubic_min(flow->epoch.cwnd_prior, cubic_max(held, flow->cwnd + FP_ONE));
}

CUBIC_INLINE void landing_on_repair(struct cubic_flow *flow, const struct cubic_landing *landing,
				    const struct cubic_params *params,
				    const struct cubic_repair *repair)
{
	__u32 lost = repair->lost - landing->lost;
	cubic_fp held = fp_from(cubic_max(fp_sub(landing->flight, lost), landing->least));

	if (!landing->flight)
		return;
	if (lost > 1 + landing->flight / LANDING_OVERFLOW_DIVISOR) {
		flow->filled = true;
		landing_lower(flow, held, cubic_max(LANDING_SHARE, params->beta));
	}
	/* RFC 9959: the window stays down through a Safe Retreat, and slow start follows to here.
	 */
	if (flow->phase == CUBIC_RETREAT)
		flow->epoch.w_est = fp_scale(held, params->beta);
}

#endif
