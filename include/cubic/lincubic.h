/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * curve=lincubic (Belhareth et al., "Understanding Synchronization in TCP Cubic", section VII):
 * one segment per round trip across the plateau, so that a flow overshoots by one packet at most.
 */
#ifndef CUBIC_LINCUBIC_H
#define CUBIC_LINCUBIC_H

#include "base/fixed.h"

/* The band reaches this far on each side of W_max. */
#define LINCUBIC_REACH (2 * FP_ONE)

CUBIC_INLINE bool lincubic_in_band(cubic_fp cwnd, cubic_fp w_max)
{
	return cwnd >= fp_sub(w_max, LINCUBIC_REACH) && cwnd < fp_add(w_max, LINCUBIC_REACH);
}

/* Growth per segment acknowledged inside the band, for a flow that is one of `subflows`. */
CUBIC_INLINE cubic_fp lincubic_increment(__u32 cwnd, __u32 subflows)
{
	return cubic_min(FP_ONE / subflows / cwnd, FP_ONE / 2);
}

#endif
