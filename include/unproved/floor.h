/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * fill: a floor under the curve. A queue that overflows is full at the time, so a loss that comes
 * with no queue is not congestion. While such losses outnumber the others, the floor grows into the
 * capacity that the curve's reductions leave idle, and gives way whenever a queue shows.
 */
#ifndef CUBIC_FLOOR_H
#define CUBIC_FLOOR_H

#include "pacing.h"
#include "unproved.h"

/* An RTT is clear of any queue within this much of the path's own and its noise. */
#ifndef FLOOR_CLEAR_US
#define FLOOR_CLEAR_US 1000
#endif
#define FLOOR_MOST_TRUST  6
#define FLOOR_LEAST_TRUST (-3)
/* What a round adds: the whole window below what fits, and these parts near it or with no rate. */
#define FLOOR_NEAR_DIVISOR  32
#define FLOOR_BLIND_DIVISOR 4
/* A queue takes it this part below the window that carries the rate. */
#define FLOOR_DRAIN_DIVISOR 16
/* A round has overflowed something if it loses this many times the ordinary, and this many more. */
#define FLOOR_HEAVY_FACTOR 3
#define FLOOR_HEAVY_SLACK  3
/* The ordinary share of losses is a running mean, from 1% and up to 3%. */
#define FLOOR_LOSS_SHIFT    16
#define FLOOR_FIRST_LOSS    655
#define FLOOR_MOST_LOSS     (3 * FLOOR_FIRST_LOSS)
#define FLOOR_MEAN_DIVISOR  8
#define FLOOR_MOST_FAILURES 6

CUBIC_INLINE bool floor_allowed(const struct flow *flow, const struct cubic_params *params,
				const struct sender_state *tcp)
{
	return params->fill && flow->floor.trust > 0 && pacing_available(params, tcp);
}

CUBIC_INLINE bool floor_clear(const struct flow *flow, const struct sender_state *tcp, __u32 rtt_us)
{
	return delay_queue_us(&flow->path.delay, tcp, rtt_us) <= FLOOR_CLEAR_US;
}

/* Weighs a congestion event. Returns whether a floor may outlive it. */
CUBIC_INLINE bool floor_on_congestion(struct flow *flow, const struct cubic_params *params,
				      const struct sender_state *tcp, bool loss)
{
	struct floor *floor = &flow->floor;

	if (!params->fill)
		return false;
	if (!loss)
		floor->trust = floor->trust > 0 ? 0 : floor->trust;
	else if (!floor_clear(flow, tcp, cubic_max(tcp->rtt_us, flow->path.delay.latest_us)))
		floor->trust -= floor->trust > FLOOR_LEAST_TRUST;
	else if (floor->trust < FLOOR_MOST_TRUST)
		floor->trust++;
	return floor_allowed(flow, params, tcp);
}

/* A queue that is too short to see, or a policer, shows in losses that rise with the rate. */
CUBIC_INLINE void floor_weigh_round(struct flow *flow, const struct path_round *round)
{
	struct floor *floor = &flow->floor;
	__u64 sent = (__u64)round->delivered + round->lost;

	if (round->lost >
	    FLOOR_HEAVY_SLACK + (FLOOR_HEAVY_FACTOR * sent * floor->loss >> FLOOR_LOSS_SHIFT)) {
		if (flow->unproved.kind == UNPROVED_FLOOR && floor->failures < FLOOR_MOST_FAILURES)
			floor->failures++;
		floor->trust = (__s8)(1 - (1 << floor->failures));
	} else if (sent) {
		__u64 share = ((__u64)round->lost << FLOOR_LOSS_SHIFT) / sent;

		floor->loss = cubic_min(floor->loss - floor->loss / FLOOR_MEAN_DIVISOR +
						share / FLOOR_MEAN_DIVISOR,
					FLOOR_MOST_LOSS);
	}
}

CUBIC_GLOBAL int floor_on_ack(struct flow *flow, const struct cubic_params *params,
			      const struct sender_state *tcp, const struct path_round *round)
{
	CUBIC_GIVEN(flow && params && tcp && round);
	struct unproved *unproved = &flow->unproved;
	cubic_fp window = flow_window(flow), growth = fp_from(tcp->delivered);
	__u32 fits;

	if (round->count && params->fill)
		floor_weigh_round(flow, round);
	if (unproved->kind != UNPROVED_FLOOR && unproved->kind != UNPROVED_NONE)
		return 0;
	if (!floor_allowed(flow, params, tcp)) {
		unproved_close(flow);
		return 0;
	}
	if (round->count && !floor_clear(flow, tcp, flow->path.delay.last_round_min_us)) {
		fits = path_unqueued(&flow->path, tcp, round);
		unproved->cwnd =
			cubic_min(unproved->cwnd, fp_from(fits - fits / FLOOR_DRAIN_DIVISOR));
	} else if (tcp->waiting && floor_clear(flow, tcp, tcp->rtt_us) &&
		   fp_whole(window) < 2ULL * (tcp->in_flight + tcp->delivered)) {
		fits = rate_segments(&flow->path.rate,
				     (__u64)tcp->min_rtt_us + flow->path.delay.noise_us);
		if (!flow->path.rate.segment_ns)
			growth /= FLOOR_BLIND_DIVISOR;
		else if (fp_whole(window) >= fits - fits / FLOOR_DRAIN_DIVISOR)
			growth /= FLOOR_NEAR_DIVISOR;
		unproved_grow(flow, UNPROVED_FLOOR, window, growth);
	}
	if (unproved->cwnd <= flow->curve.cwnd)
		unproved_close(flow);
	return 0;
}

#endif
