/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * Noticing other traffic at the bottleneck, which is who pays for a fast start.
 *
 * A flow that has the link to itself queues only when its ACKs come at the link's full rate. One
 * that queues at a lower rate is sharing it. That shows only in the second or third round, which
 * is late for this flow. So the caller also warns the next ones to the same peer, which start by
 * doubling and stop at the first confirmation.
 */
#ifndef CUBIC_CROWDING_H
#define CUBIC_CROWDING_H

#include "delay.h"
#include "rounds.h"

/* A slice is suspect if it takes this part longer per segment than the estimate. */
#define CROWDING_DIVISOR 5
/* A step of jitter spoils one slice, and seldom two in a row. */
#define CROWDING_SLICES 2
/* For how long a flow that found a crowd warns others. */
#define CROWDING_WARNING_US    10000000
#define CROWDING_MOST_SIBLINGS 7

enum crowding_verdict {
	CROWDING_NONE,
	CROWDING_SUSPECTED,
	CROWDING_FOUND,
};

/* Judges a slice by its time per segment, which is 0 unless the bottleneck spaced it. */
CUBIC_INLINE enum crowding_verdict crowding_on_slice(struct cubic_flow *flow, __u32 segment_ns)
{
	__u64 estimate_ns = flow->startup.pipe.segment_ns;
	__u8 *suspects = &flow->startup.delay.suspects;

	if (!estimate_ns || segment_ns <= estimate_ns + estimate_ns / CROWDING_DIVISOR) {
		*suspects = 0;
		return CROWDING_NONE;
	}
	if (++*suspects < CROWDING_SLICES)
		return CROWDING_SUSPECTED;
	*suspects = 0;
	flow->crowded = true;
	return CROWDING_FOUND;
}

/*
 * Whether a congestion event calls for a warning too: a short queue overflows before it has shown
 * the crowd. A loss with no queue says nothing of one. Call before cubic_on_congestion().
 */
CUBIC_INLINE bool crowding_overflowed(const struct cubic_flow *flow, __u32 min_rtt_us)
{
	return flow->starting && flow->startup.delay.variant == CUBIC_SS_FULLPIPE &&
	       delay_queued(flow->startup.pipe.last_rtt_us, min_rtt_us);
}

/* Whether the flow has any reason to think that the link is shared. */
CUBIC_INLINE bool crowding_wary(const struct cubic_flow *flow)
{
	return flow->warned || flow->crowded;
}

/* Whether it has both reasons. Start-up is then over, and does not come back. */
CUBIC_INLINE bool crowding_confirmed(const struct cubic_flow *flow)
{
	return flow->warned && flow->crowded;
}

/* A warned flow does not grow while it waits for the second slice. */
CUBIC_INLINE bool crowding_holds(const struct cubic_flow *flow)
{
	return flow->starting && flow->warned && flow->startup.delay.suspects;
}

/* Takes back the growth of the round that met the crowd. */
CUBIC_INLINE void crowding_yield(struct cubic_flow *flow)
{
	__u32 used = cubic_max(flow->usage.pipe_ack, rounds_flight(flow));

	flow->cwnd = cubic_min(flow->cwnd, fp_from(cubic_max(used, CUBIC_INITIAL_WINDOW)));
}

#endif
