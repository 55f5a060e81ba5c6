/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * rapid_start: faster than doubling while the path shows no queue, after
 * draft-kazuho-ccwg-rapid-start. fullpipe.h stops it, and landing.h mends an overshoot.
 */
#ifndef CUBIC_RAPID_START_H
#define CUBIC_RAPID_START_H

#include "ack_rate.h"
#include "pacing.h"

/* Growth per round trip: far from what the path holds, and within half of it. */
#define RAPID_START_FAR  4
#define RAPID_START_NEAR 3
#define RAPID_START_OFF  2
/* With no rate to go by, a queue shows too late to stop it: these windows end the two speeds. */
#define RAPID_START_BLIND_FAR  (RAPID_START_FAR * CUBIC_INITIAL_WINDOW)
#define RAPID_START_BLIND_NEAR (RAPID_START_NEAR * RAPID_START_NEAR * CUBIC_INITIAL_WINDOW)

CUBIC_INLINE bool rapid_start_enabled(const struct cubic_params *params)
{
	return params->rapid_start && params->slow_start == CUBIC_SS_FULLPIPE &&
	       params->pacing != CUBIC_PACE_OFF;
}

/*
 * Connections that open together share what the path holds. The first of them finds no queue, and
 * would take the room of the rest, so none goes blind: the first train counts as far as it has
 * come.
 */
CUBIC_INLINE __u32 rapid_start_shared(const struct cubic_flow *flow, const struct cubic_ack *ack)
{
	const struct cubic_pipe *pipe = &flow->startup.pipe;
	__u64 own_us = ack_rate_time_us(pipe, fp_whole(flow->cwnd));

	if (!pipe->segment_ns && pipe->slice_acked)
		own_us = (__u64)((__u32)ack->now_us - pipe->slice_start_us) * fp_whole(flow->cwnd) /
			 pipe->slice_acked;
	else if (!ack_rate_trusted(pipe))
		return RAPID_START_OFF;
	return own_us < ack->min_rtt_us / 2 / (flow->siblings + 1) ? RAPID_START_FAR
								   : RAPID_START_OFF;
}

/* What a round trip of ACKs like this one multiplies the window by. */
CUBIC_INLINE __u32 rapid_start_growth(const struct cubic_flow *flow,
				      const struct cubic_params *params,
				      const struct cubic_ack *ack)
{
	const struct cubic_pipe *pipe = &flow->startup.pipe;
	__u32 cwnd = fp_whole(flow->cwnd);

	if (!flow->starting || flow->phase != CUBIC_SLOW_START || !rapid_start_enabled(params) ||
	    !pacing_available(params, ack->min_rtt_us))
		return RAPID_START_OFF;
	/* A sender with nothing waiting has no use for more. */
	if (!ack->waiting || crowding_wary(flow) ||
	    !delay_clear(ack->rtt_us, (__u64)ack->min_rtt_us + pipe->noise_us))
		return RAPID_START_OFF;
	if (flow->siblings)
		return rapid_start_shared(flow, ack);
	if (cwnd < RAPID_START_BLIND_FAR)
		return RAPID_START_FAR;
	if (!ack_rate_trusted(pipe))
		return cwnd < RAPID_START_BLIND_NEAR ? RAPID_START_NEAR : RAPID_START_OFF;
	return ack_rate_time_us(pipe, cwnd) < ack->min_rtt_us / 2 ? RAPID_START_FAR
								  : RAPID_START_NEAR;
}

/*
 * Whether the window counts as the limit although it is not full. The receiver's window opens in
 * steps, so cwnd may stay one round of growth ahead of the flight, as it may in slow start.
 */
CUBIC_INLINE bool rapid_start_limited(const struct cubic_flow *flow,
				      const struct cubic_params *params,
				      const struct cubic_ack *ack)
{
	__u64 growth = rapid_start_growth(flow, params, ack);

	return growth > RAPID_START_OFF &&
	       fp_whole(flow->cwnd) < growth * cubic_max(ack->peak, rounds_flight(flow));
}

#endif
