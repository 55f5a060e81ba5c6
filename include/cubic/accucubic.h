/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * curve=accucubic (Belhareth et al., "Understanding Synchronization in TCP Cubic", section VII):
 * cwnd stays on the curve itself and does not chase a target one round trip ahead.
 */
#ifndef CUBIC_ACCUCUBIC_H
#define CUBIC_ACCUCUBIC_H

#include "base/fixed.h"

/* The growth that puts cwnd on the curve, within the standard's half segment per segment. */
CUBIC_INLINE cubic_fp accucubic_growth(cubic_fp cwnd, cubic_fp w_cubic, __u32 acked)
{
	return cubic_min(fp_sub(w_cubic, cwnd), fp_from(acked) / 2);
}

#endif
