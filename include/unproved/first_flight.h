/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* initial_window: the window of a flow that has more to send than the kernel would let it. */
#ifndef CUBIC_FIRST_FLIGHT_H
#define CUBIC_FIRST_FLIGHT_H

#include "memory.h"
#include "pacing.h"
#include "unproved.h"

/* A flow that overflows a queue this part below the link's rate has company. */
#define FIRST_SHORT_DIVISOR 5
/* What connections that begin together share where the path's rate is not known. */
#define FIRST_SHARED (4 * MEMORY_BOLD_FLIGHT)

/*
 * The most that a flow may leap to. The first of several cannot know of the rest, so the Nth gets
 * an Nth of what fits.
 */
CUBIC_INLINE __u32 first_share(const struct flow *flow, const struct sender_state *tcp,
			       const struct memory_advice *advice)
{
	__u32 fits = path_fits(&flow->path, tcp);

	if (advice->sharers > 1)
		fits = (flow->path.rate.segment_ns ? fits : FIRST_SHARED) / advice->sharers;
	return cubic_max(fits, flow->initial);
}

/* Whether the flow is about to need its first flight. */
CUBIC_INLINE bool first_due(const struct flow *flow, const struct cubic_params *params,
			    const struct sender_state *tcp)
{
	return params->initial_window != CUBIC_WINDOW_KERNEL && !flow->lesson.first_flight &&
	       flow->state == FLOW_STARTING &&
	       (params->initial_window != CUBIC_AUTO ||
		(__u64)tcp->outstanding + tcp->waiting > flow->initial);
}

/* A route's initcwnd below the usual is a limit. One above it is the least that `auto` gives. */
CUBIC_INLINE void first_open(struct flow *flow, const struct cubic_params *params,
			     const struct sender_state *tcp, const struct memory_advice *advice)
{
	__u32 cwnd = params->initial_window;

	if (cwnd == CUBIC_AUTO)
		cwnd = pacing_available(params, tcp)
			       ? cubic_clamp(advice->first_flight, flow->initial,
					     first_share(flow, tcp, advice))
			       : flow->initial;
	if (tcp->retransmitted || flow->initial < CUBIC_INITIAL_WINDOW)
		cwnd = cubic_min(cwnd, flow->initial);
	if (cwnd < flow->initial)
		flow->curve.cwnd = fp_from(flow->initial = cwnd);
	flow->lesson.first_flight = cwnd;
	flow->lesson.wary = params->initial_window == CUBIC_AUTO && advice->wary;
	unproved_open(flow, tcp, UNPROVED_FIRST,
		      cubic_min(cubic_max(fp_from(cwnd), flow_window(flow)), flow->curve.ssthresh));
}

/* Notes how the first flight fared, and the window that would have suited it. */
CUBIC_INLINE void first_judge(struct flow *flow, enum cubic_verdict verdict, __u32 fits)
{
	flow->lesson.verdict = verdict;
	if (flow->lesson.fits != MEMORY_SHARED)
		flow->lesson.fits = cubic_clamp(fits, CUBIC_INITIAL_WINDOW, MEMORY_BOLD_FLIGHT);
}

/*
 * Other flows pay for a bold start. A queue that overflows before any congestion, while this flow
 * gets well under the link's rate, is shared with them. Call before the flow leaves start-up.
 */
CUBIC_INLINE void first_on_congestion(struct flow *flow, const struct sender_state *tcp)
{
	const struct path *path = &flow->path;
	__u32 link_ns = flow->start.link_ns;

	if (flow->state <= FLOW_GUESSING && flow->lesson.first_flight &&
	    cubic_max(tcp->rtt_us, path->delay.latest_us) >
		    tcp->min_rtt_us + tcp->min_rtt_us / DELAY_QUEUE_DIVISOR &&
	    (!link_ns || (__u64)cubic_max(path_held(path, tcp), sender_flight(tcp) / 2) * link_ns <
				 (__u64)tcp->min_rtt_us *
					 (CUBIC_NS_PER_US - CUBIC_NS_PER_US / FIRST_SHORT_DIVISOR)))
		flow->lesson.fits = MEMORY_SHARED;
}

/* A wary flow leaves start-up at the first sign of a queue. */
CUBIC_INLINE enum cubic_slow_start first_slow_start(const struct flow *flow,
						    const struct cubic_params *params)
{
	return flow->lesson.wary && params->slow_start == CUBIC_SS_FULLPIPE ? CUBIC_SS_HYSTART
									    : params->slow_start;
}

#endif
