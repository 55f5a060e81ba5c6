/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * policer: a token bucket drops what exceeds its rate, and shows no queue first. Once the bucket
 * is empty, the window may be ten times what gets through, and a reduction by beta at each
 * recovery loses most of a flight many times over.
 */
#ifndef CUBIC_POLICER_H
#define CUBIC_POLICER_H

#include "landing.h"

/* A shorter recovery says too little of the rate. */
#define POLICER_LEAST_ROUNDS 3
/* A recovery sends unevenly, and leaves about this part of the rate unused. */
#define POLICER_MARGIN_DIVISOR 4

/*
 * A recovery that lost more than was in flight at its start kept losing its retransmissions, which
 * no single burst of losses explains. What it delivered is the rate that passes.
 */
CUBIC_INLINE __u32 policer_on_repair(struct cubic_flow *flow, const struct cubic_landing *landing,
				     const struct cubic_params *params,
				     const struct cubic_repair *repair)
{
	__u64 passed = landing_passed(repair);
	__u64 held = passed + passed / POLICER_MARGIN_DIVISOR;

	if (!params->policer || repair->lost <= landing->flight ||
	    repair->duration_us / POLICER_LEAST_ROUNDS < repair->srtt_us ||
	    held >= fp_whole(flow->cwnd))
		return 0;
	landing_lower(flow, params, held);
	return CUBIC_HAD(POLICED);
}

#endif
