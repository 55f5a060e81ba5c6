/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* How ACKs grow the window: RFC 9438 sections 4.2 to 4.5, and the slow start of section 4.10. */
#ifndef CUBIC_AVOIDANCE_H
#define CUBIC_AVOIDANCE_H

#include "accucubic.h"
#include "lincubic.h"
#include "mpcubic.h"
#include "reno.h"
#include "window.h"

/*
 * Adds `increment` for each segment up to ssthresh, and returns the segments left over from there.
 * The increment is at most 2^32, so the product fits.
 */
CUBIC_INLINE __u32 cubic_slow_start(struct cubic *cubic, cubic_fp increment, __u32 acked)
{
	cubic_fp room = cubic->ssthresh - cubic->cwnd;

	if (increment * acked < room || !increment) {
		cubic->cwnd += increment * acked;
		return 0;
	}
	cubic->cwnd += room;
	return acked - room / increment;
}

/*
 * Starts an epoch with cwnd_epoch = cwnd. Where W_max is undefined (sections 4.8 and 4.10) or not
 * above cwnd, the epoch starts on its plateau, with K = 0.
 */
CUBIC_INLINE void cubic_begin_epoch(struct cubic *cubic, const struct cubic_params *params)
{
	cubic->in_epoch = true;
	cubic->w_max = cubic_max(cubic->w_max, cubic->cwnd);
	cubic->w_est = cubic->cwnd;
	cubic_join_curve(cubic, params);
}

/*
 * Grows the window for `acked` segments, and returns whether it is in the Reno-friendly region.
 * Increments are at most 2^31, so no product overflows.
 */
CUBIC_INLINE bool cubic_grow(struct cubic *cubic, const struct cubic_params *params, __u32 acked,
			     __u32 srtt_us)
{
	cubic_fp alpha = reno_alpha(params, cubic->w_est, cubic->cwnd_prior);
	cubic_fp w_cubic = cubic_w_cubic(cubic, 0);
	bool linear = params->curve == CUBIC_CURVE_LINCUBIC &&
		      lincubic_in_band(cubic->cwnd, cubic->w_max);
	cubic_fp growth;
	bool friendly;

	/* Even a stretch ACK is good for one round trip's growth at most. */
	acked = cubic_min(acked, fp_whole(cubic->cwnd));
	/* Coupled subflows share one flow's additive increase. */
	if (cubic->subflows > 1)
		alpha = alpha * cubic->share / MPCUBIC_WHOLE_SHARE;
	/* Section 4.3, equation 4. */
	cubic->w_est = fp_add(cubic->w_est, fp_per_segment(alpha, cubic->cwnd) * acked);
	friendly = params->reno_friendly && !linear && w_cubic < cubic->w_est;

	if (friendly)
		growth = cubic_min(fp_sub(cubic->w_est, cubic->cwnd), fp_from(acked) / 2);
	else if (linear)
		growth = lincubic_increment(fp_whole(cubic->cwnd), cubic->subflows) * acked;
	else if (params->curve == CUBIC_CURVE_ACCUCUBIC)
		growth = accucubic_growth(cubic->cwnd, w_cubic, acked);
	else /* sections 4.4 and 4.5 */
		growth = curve_increment(cubic->cwnd, cubic_w_cubic(cubic, srtt_us)) * acked;
	cubic->cwnd = fp_add(cubic->cwnd, growth);

	if (linear && !lincubic_in_band(cubic->cwnd, cubic->w_max))
		cubic_join_curve(cubic, params);
	/* A W_est that ran ahead unheeded would bring a surge when reno_friendly is turned on. */
	if (!params->reno_friendly)
		cubic->w_est = cubic_min(cubic->w_est, cubic->cwnd);
	/* At t = 0 the two estimates are level, and W_est's lead says nothing of the region. */
	return friendly && cubic->t_us;
}

/*
 * Moves t on by the time since the last ACK, or starts an epoch. A flow that its window limits
 * hears an ACK once per round trip at least, so the rest of a gap was idle time (section 5.8).
 */
CUBIC_INLINE void cubic_advance(struct cubic *cubic, const struct cubic_params *params,
				__u32 gap_us, __u32 srtt_us)
{
	if (!cubic->in_epoch) {
		cubic_begin_epoch(cubic, params);
		return;
	}
	/* New parameters redraw the curve through the window, which does not jump. */
	if (cubic->c != params->c || cubic->variant != params->curve)
		cubic_join_curve(cubic, params);
	cubic->t_us += cubic_min(gap_us, srtt_us);
}

/* Tells a flow how many others it is coupled with now. Its window does not jump. */
CUBIC_INLINE void cubic_couple(struct cubic *cubic, struct mpcubic_others others)
{
	__u32 subflows = others.count + 1;

	/* The curve sees t / N, so this keeps the flow at its place on it. */
	if (subflows != cubic->subflows)
		cubic->t_us = cubic->t_us / cubic_max(cubic->subflows, 1) * subflows;
	cubic->subflows = subflows;
	cubic->share = mpcubic_share(fp_whole(cubic->cwnd), others);
}

#endif
