/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Growth beyond the curve's, until the first congestion event: rapid_start and regrow. */
#ifndef CUBIC_GROWTH_H
#define CUBIC_GROWTH_H

#include "pacing.h"
#include "unproved.h"

/* What a round multiplies the window by, after draft-kazuho-ccwg-rapid-start. */
#define GROWTH_RAPID 4
#define GROWTH_USUAL 2
/* With no rate to go by, a queue shows too late to stop it, so it ends at this window. */
#define GROWTH_BLIND_WINDOW 130
/* Where the queue is other flows' or a longer route, it never vanishes: grow 5% a round anyway. */
#define GROWTH_GUESSING_DIVISOR 20

/* What a round of ACKs like this one multiplies the window by in start-up. */
CUBIC_INLINE __u32 growth_factor(const struct flow *flow, const struct cubic_params *params,
				 const struct sender_state *tcp)
{
	bool rapid =
		params->rapid_start && !flow->lesson.wary &&
		params->slow_start == CUBIC_SS_FULLPIPE && pacing_available(params, tcp) &&
		flow->start.phase == CUBIC_SLOW_START && tcp->waiting &&
		!delay_queued(&flow->path.delay, tcp, tcp->rtt_us) &&
		(flow->path.rate.segment_ns || flow_window(flow) < fp_from(GROWTH_BLIND_WINDOW));

	return rapid ? GROWTH_RAPID : GROWTH_USUAL;
}

/*
 * Whether a start-up that ended on a guess should begin again: a full window makes no queue. A
 * flight that follows a lull always meets an empty one, so the window has to have been full a
 * while.
 */
CUBIC_INLINE bool growth_again(const struct flow *flow, const struct cubic_params *params,
			       const struct sender_state *tcp)
{
	return params->regrow && flow->state == FLOW_GUESSING &&
	       flow->full_rounds == UNPROVED_ROUNDS && tcp->rtt_us &&
	       tcp->rtt_us <= tcp->min_rtt_us + tcp->min_rtt_us / (2 * DELAY_QUEUE_DIVISOR);
}

#endif
