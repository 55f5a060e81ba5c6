/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * rapid_start: the window triples each round trip while the path shows no queue
 * (draft-kazuho-ccwg-rapid-start). fullpipe.h stops it, and landing.h mends an overshoot.
 */
#ifndef CUBIC_RAPID_START_H
#define CUBIC_RAPID_START_H

#include "fullpipe.h"
#include "pacing.h"

#define RAPID_START_GROWTH 3

CUBIC_INLINE bool rapid_start_enabled(const struct cubic_params *params)
{
	return params->rapid_start && params->slow_start == CUBIC_SS_FULLPIPE &&
	       params->pacing != CUBIC_PACE_OFF;
}

/* Whether this ACK of start-up counts double. A sender with nothing waiting has no use for that. */
CUBIC_INLINE bool rapid_start_applies(const struct cubic_flow *flow,
				      const struct cubic_params *params,
				      const struct cubic_ack *ack)
{
	const struct cubic_pipe *pipe = &flow->startup.pipe;

	return rapid_start_enabled(params) && pacing_available(params, ack->min_rtt_us) &&
	       flow->phase == CUBIC_SLOW_START && ack->waiting &&
	       delay_clear(ack->rtt_us, (__u64)ack->min_rtt_us + pipe->noise_us);
}

#endif
