/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * regrow: a start-up that ended on delay only guessed where the path's limit is, and the plateau
 * that follows would hold the flow to that guess for seconds. This applies until the first
 * congestion event.
 */
#ifndef CUBIC_REGROW_H
#define CUBIC_REGROW_H

#include "rounds.h"
#include "slow_start.h"

/* Where the queue is other flows' or a longer route, it never vanishes: grow 5% a round anyway. */
#define REGROW_FLOOR_DIVISOR 20
/* Full rounds before a low RTT counts: a flight that follows a lull always meets an empty queue. */
#define REGROW_SETTLED_ROUNDS 2

/* Starts up again if a full window no longer makes a queue. */
CUBIC_INLINE __u32 regrow_on_ack(struct cubic_flow *flow, const struct cubic_params *params,
				 const struct cubic_ack *ack, struct cubic_window *window)
{
	if (!params->regrow || !flow->unproven || crowding_confirmed(flow) ||
	    flow->full_rounds < REGROW_SETTLED_ROUNDS || !delay_clear(ack->rtt_us, ack->min_rtt_us))
		return 0;
	slow_start_reset(flow, params->slow_start);
	window->ssthresh = CUBIC_NO_SSTHRESH;
	return CUBIC_HAD(REGROWN);
}

/* The least that `acked` segments add to the window in congestion avoidance. */
CUBIC_INLINE cubic_fp regrow_floor(const struct cubic_flow *flow, const struct cubic_params *params,
				   __u32 acked)
{
	return params->regrow && flow->unproven ? fp_from(acked) / REGROW_FLOOR_DIVISOR : 0;
}

#endif
