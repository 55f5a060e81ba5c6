/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * policer: a token bucket drops what exceeds its rate, and shows no queue first. Once the bucket
 * is empty, the window may be ten times what gets through, and a reduction by beta at each
 * recovery loses most of a flight many times over. The sign is a recovery that keeps losing what
 * it sends; what it delivers meanwhile is the policer's rate.
 */
#ifndef CUBIC_POLICER_H
#define CUBIC_POLICER_H

#include "landing.h"

/* A round of recovery is lossy if it loses this many segments, and this part of the delivered. */
#define POLICER_LEAST_LOST   3
#define POLICER_LOSS_DIVISOR 8
#define POLICER_LOSSY_ROUNDS 2

/* The present round of a recovery. Sequence numbers stand still there, so it goes by the clock. */
struct cubic_policer {
	__u32 start_us;
	__u32 delivered; /* the sender's totals at its start */
	__u32 lost;
	__u32 lossy_rounds;
};

CUBIC_INLINE struct cubic_policer policer_begin(const struct cubic_repair *repair)
{
	return (struct cubic_policer){repair->now_us, repair->delivered, repair->lost, 0};
}

CUBIC_INLINE __u32 policer_on_repair(struct cubic_flow *flow, struct cubic_policer *policer,
				     const struct cubic_params *params,
				     const struct cubic_repair *repair)
{
	__u32 span_us = repair->now_us - policer->start_us;
	__u32 delivered = repair->delivered - policer->delivered;
	__u32 lost = repair->lost - policer->lost;
	__u32 lossy_rounds = policer->lossy_rounds;
	cubic_fp passed;

	if (!params->policer || span_us <= repair->srtt_us + repair->srtt_us / 4)
		return 0;
	*policer = policer_begin(repair);
	if (lost < POLICER_LEAST_LOST || lost < delivered / POLICER_LOSS_DIVISOR) {
		policer->lossy_rounds = lossy_rounds;
		return 0;
	}
	policer->lossy_rounds = lossy_rounds + 1;
	passed = fp_share(fp_from(delivered), repair->srtt_us, span_us);
	if (policer->lossy_rounds < POLICER_LOSSY_ROUNDS || passed >= flow->cwnd)
		return 0;
	flow->filled = true;
	landing_lower(flow, passed, CUBIC_MILLI);
	return CUBIC_HAD(POLICED);
}

#endif
