/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* slow_start=limited: Limited Slow-Start, RFC 3742 section 2. */
#ifndef CUBIC_LIMITED_H
#define CUBIC_LIMITED_H

#include "base/fixed.h"

/*
 * Growth per segment acknowledged: 1 up to max_ssthresh, and above it 1/K for
 * K = int(cwnd / (max_ssthresh / 2)), which is about max_ssthresh / 2 per round trip.
 */
CUBIC_INLINE cubic_fp limited_increment(__u32 cwnd, __u32 max_ssthresh)
{
	if (cwnd <= max_ssthresh)
		return FP_ONE;
	return FP_ONE / (2ULL * cwnd / cubic_max(max_ssthresh, 1));
}

#endif
