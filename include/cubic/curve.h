/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The cubic curve, RFC 9438 section 4.2. C is in thousandths of a segment per second cubed. */
#ifndef CUBIC_CURVE_H
#define CUBIC_CURVE_H

#include "base/fixed.h"

/*
 * The curve counts time in ticks of 2^-16 s, so that cubing needs only shifts. The flattest curve
 * (C = 0.01) covers every 32-bit window in 7,545 s, so distances are capped just below 8,192 s.
 */
#define CURVE_TICK_SHIFT 16
#define CURVE_MAX_TICKS  ((1ULL << (13 + CURVE_TICK_SHIFT)) - 1)
/* 2^16 ticks to 10^6 us, in lowest terms. */
#define CURVE_RATIO_TICKS 1024
#define CURVE_RATIO_US    15625

/* Saturates at 2^50 us (35 years), far beyond the point where the curve does. */
CUBIC_INLINE __u64 curve_ticks(__u64 us)
{
	return cubic_min(us, 1ULL << 50) * CURVE_RATIO_TICKS / CURVE_RATIO_US;
}

CUBIC_INLINE __u64 curve_us(__u32 ticks)
{
	return (__u64)ticks * CURVE_RATIO_US / CURVE_RATIO_TICKS;
}

/*
 * C * d^3: how far the curve is from its plateau at a distance d from K. Saturates.
 * With d < 2^29 and c < 2^16: d * d < 2^58, and so is that shifted and multiplied by c.
 */
CUBIC_INLINE cubic_fp curve_height(__u32 c, __u64 distance_ticks)
{
	__u64 d = cubic_min(distance_ticks, CURVE_MAX_TICKS);
	__u64 c_d2 = (d * d >> CURVE_TICK_SHIFT) * c / CUBIC_MILLI;
	/* c_d2 < 2^48, so the product is taken in two parts that are both below 2^61. */
	__u64 high = (c_d2 >> 16) * d;

	if (high >> 48)
		return FP_MAX;
	return fp_add(high << 16, (c_d2 & 0xffff) * d);
}

/*
 * The inverse of curve_height(): cbrt(height / C) in ticks, rounded down. Equation 2 gives
 * K = curve_distance(C, W_max - cwnd_epoch).
 *
 * height / C can be 2^39 s^3, which leaves room for 24 bits of fraction where a root in ticks
 * needs 48. The root is exact to the tick below 32 s, and to 20 bits above.
 */
CUBIC_GLOBAL __u32 curve_distance(__u32 c, cubic_fp height)
{
	__u64 volume = (height >> 8) / c * CUBIC_MILLI + (height >> 8) % c * CUBIC_MILLI / c;
	__u32 missing_bits = 8;

	for (int step = 0; step < 8; step++) {
		/* 1 while three more bits fit below 2^63. A branch would cost the verifier. */
		__u64 fits = ((volume >> 60) - 1) >> 63;

		volume <<= 3 * fits;
		missing_bits -= fits;
	}
	return cubic_cbrt(volume) << missing_bits;
}

/* Equation 1: W_cubic(t) = C * (t - K)^3 + W_max, kept within 0 and the largest window. */
CUBIC_GLOBAL cubic_fp curve_w_cubic(__u32 c, cubic_fp w_max, __u32 k_ticks, __u64 t_ticks)
{
	if (t_ticks < k_ticks)
		return fp_sub(w_max, curve_height(c, k_ticks - t_ticks));
	return fp_add(w_max, curve_height(c, t_ticks - k_ticks));
}

/*
 * Sections 4.2, 4.4 and 4.5: (target - cwnd) / cwnd, with the target clamped to [cwnd, 1.5 cwnd].
 * It is the growth per segment acknowledged (erratum 9186), and at most one half.
 */
CUBIC_INLINE cubic_fp curve_increment(cubic_fp cwnd, cubic_fp target)
{
	return fp_per_segment(fp_sub(target, cwnd), cwnd);
}

#endif
