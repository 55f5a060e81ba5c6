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
/* The first round's losses are the congestion event's own. */
#define POLICER_LOSSY_ROUNDS 3
/* A recovery sends unevenly, and leaves about this part of the rate unused. */
#define POLICER_MARGIN_DIVISOR 4

/* The rounds of a recovery. Sequence numbers stand still there, so they go by the clock. */
struct cubic_policer {
	__u32 start_us;
	__u32 delivered; /* the sender's totals then */
	__u32 lost;
	__u32 lossy_rounds;
	__u32 passed; /* the most delivered per round trip in one of those after the first */
};

CUBIC_INLINE struct cubic_policer policer_begin(const struct cubic_repair *totals)
{
	return (struct cubic_policer){totals->now_us, totals->delivered, totals->lost, 0, 0};
}

/* Acts once in a recovery: after that, what is delivered is the window's doing. */
CUBIC_INLINE __u32 policer_on_repair(struct cubic_flow *flow, struct cubic_policer *policer,
				     const struct cubic_params *params,
				     const struct cubic_repair *repair)
{
	__u32 span_us = repair->now_us - policer->start_us;
	__u32 delivered = repair->delivered - policer->delivered;
	__u32 lost = repair->lost - policer->lost;
	__u32 held;

	if (!params->policer || span_us <= repair->srtt_us)
		return 0;
	policer->start_us = repair->now_us;
	policer->delivered = repair->delivered;
	policer->lost = repair->lost;
	if (lost < POLICER_LEAST_LOST || lost < delivered / POLICER_LOSS_DIVISOR)
		return 0;
	if (policer->lossy_rounds++)
		policer->passed =
			cubic_max(policer->passed, (__u64)delivered * repair->srtt_us / span_us);
	held = policer->passed + policer->passed / POLICER_MARGIN_DIVISOR;
	if (policer->lossy_rounds != POLICER_LOSSY_ROUNDS || held >= fp_whole(flow->cwnd))
		return 0;
	landing_lower(flow, params, held);
	return CUBIC_HAD(POLICED);
}

#endif
