/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Proportional Rate Reduction, RFC 9937 section 6: how a recovery gets down to ssthresh. */
#ifndef CUBIC_PRR_H
#define CUBIC_PRR_H

#include "base/fixed.h"

struct prr {
	__u32 recover_fs; /* at least 1 */
	__u32 delivered;  /* since the recovery began, the latest ACK included */
};

/* The latest ACK. All zero but for the first two when the recovery has only just begun. */
struct prr_ack {
	__u32 inflight;
	__u32 out; /* sent since the recovery began */
	__u32 delivered;
	bool safe; /* it advanced SND.UNA, and showed no further loss */
};

/* inflight + SndCnt, and at least 1. */
CUBIC_INLINE __u32 prr_cwnd(const struct prr *prr, const struct prr_ack *ack, __u32 ssthresh)
{
	__u64 count;

	if (ack->inflight > ssthresh) {
		count = ((__u64)prr->delivered * ssthresh + prr->recover_fs - 1) / prr->recover_fs;
		count = fp_sub(count, ack->out);
	} else {
		count = cubic_max(fp_sub(prr->delivered, ack->out), ack->delivered) + ack->safe;
		count = cubic_min(count, ssthresh - ack->inflight);
	}
	/* The fast retransmit always leaves. */
	if (!ack->out && !count)
		count = 1;
	return cubic_clamp(ack->inflight + count, 1, ~0U);
}

#endif
