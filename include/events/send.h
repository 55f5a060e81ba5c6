/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Data is about to leave: the end of a pause, a first flight, or a jump. */
#ifndef CUBIC_EVENTS_SEND_H
#define CUBIC_EVENTS_SEND_H

#include "unproved/first_flight.h"
#include "unproved/keep.h"

/* Whether data is about to leave after a pause. */
CUBIC_INLINE bool flow_paused(const struct flow *flow, const struct sender_state *tcp)
{
	return !tcp->outstanding && (__u32)tcp->now_us - flow->path.last_ack_us >= KEEP_PAUSE_US;
}

/* Data is about to leave, with memory's advice if it might leap. Returns the outcomes. */
CUBIC_GLOBAL __u32 flow_on_send(struct flow *flow, const struct cubic_params *params,
				const struct sender_state *tcp, const struct memory_advice *advice)
{
	CUBIC_GIVEN(flow && params && tcp && advice);
	__u32 outcomes = 0;

	if (flow_recovering(flow))
		return 0;
	if (flow_paused(flow, tcp)) {
		if (keep_enabled(params)) {
			outcomes = keep_window(flow, tcp);
			if (advice->sharers > 1)
				keep_lower(flow, first_share(flow, tcp, advice));
		} else if (tcp->restart_us) {
			keep_halve(flow,
				   ((__u32)tcp->now_us - flow->path.last_ack_us) / tcp->restart_us);
		}
		flow->path.last_ack_us = tcp->now_us;
		flow->lesson.retreated = false;
	}
	if (first_due(flow, params, tcp))
		first_open(flow, params, tcp, advice);
	if (advice->jump) {
		unproved_open(flow, tcp, UNPROVED_RESUMED, fp_from(advice->jump));
		outcomes |= CUBIC_HAD(RESUMED);
	}
	return outcomes;
}

#endif
