/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * queue_target: a ceiling over the window. A queue above the target brings it down to where the
 * queue should vanish, and it then rises again. Flows like this one all come down together, so a
 * queue that stays is held by others: the ceiling lifts, and the flow competes as CUBIC.
 */
#ifndef CUBIC_CEILING_H
#define CUBIC_CEILING_H

#include "state.h"

#define CEILING_LEAST 4
/* It comes down this part further than should be needed, and rises by as much with no queue. */
#define CEILING_STEP_DIVISOR 8
/* The queue has to fall to this part of the target, within this many rounds. */
#define CEILING_DRAINED_DIVISOR 4
#define CEILING_DRAIN_ROUNDS    4
/*
 * A lifted ceiling returns when the world's clock enters a new period, so that flows which hold
 * each other's queue try at once. Hosts differ by 37 s if only some know TAI: that is four periods.
 */
#define CEILING_PERIOD_MS 9250

CUBIC_INLINE void ceiling_lower(struct ceiling *ceiling, const struct path *path,
				const struct sender_state *tcp, const struct path_round *round)
{
	__u32 cwnd = path_unqueued(path, tcp, round);

	ceiling->cwnd = cubic_max(cwnd - cwnd / CEILING_STEP_DIVISOR, CEILING_LEAST);
}

/* The end of a round in which the window was the limit. `period` counts CEILING_PERIOD_MS. */
CUBIC_GLOBAL int ceiling_on_round(struct flow *flow, const struct cubic_params *params,
				  const struct sender_state *tcp, const struct path_round *round)
{
	CUBIC_GIVEN(flow && params && tcp && round);
	struct ceiling *ceiling = &flow->ceiling;
	const struct path *path = &flow->path;
	__u32 target_us = params->queue_target * CUBIC_US_PER_MS;
	/* On a thin link the pair of segments that one ACK covers is no queue. */
	__u32 queue_us =
		fp_sub(path_queue_us(path, tcp), 2ULL * path->rate.segment_ns / CUBIC_NS_PER_US);
	__u16 period = tcp->world_ms / CEILING_PERIOD_MS;

	if (ceiling->lifted && ceiling->period == period)
		return 0;
	ceiling->lifted = false;
	if (queue_us <= target_us / CEILING_DRAINED_DIVISOR)
		ceiling->draining = 0;

	if (ceiling->draining == CEILING_DRAIN_ROUNDS) {
		*ceiling = (struct ceiling){.lifted = true, .period = period};
	} else if (ceiling->draining) {
		ceiling->draining++;
	} else if (queue_us > target_us) {
		ceiling_lower(ceiling, path, tcp, round);
		ceiling->draining = 1;
	} else if (ceiling->cwnd && ceiling->cwnd <= fp_whole(flow_window(flow))) {
		/* Equal steps up and proportional ones down bring flows to equal shares. */
		ceiling->cwnd += 1 + (queue_us ? 0 : ceiling->cwnd / CEILING_STEP_DIVISOR);
	}
	return 0;
}

/* Whether it, and not the curve or the floor, is what holds the flow. */
CUBIC_INLINE bool ceiling_binds(const struct flow *flow)
{
	return flow->ceiling.cwnd && flow->ceiling.cwnd < fp_whole(flow_window(flow));
}

#endif
