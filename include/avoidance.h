/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Congestion avoidance, RFC 9438 sections 4.2 to 4.5. */
#ifndef CUBIC_AVOIDANCE_H
#define CUBIC_AVOIDANCE_H

#include "accucubic.h"
#include "lincubic.h"
#include "regrow.h"
#include "reno.h"

CUBIC_INLINE enum cubic_phase avoidance_region(const struct cubic_flow *flow)
{
	return flow->cwnd < flow->epoch.w_max ? CUBIC_CONCAVE : CUBIC_CONVEX;
}

/*
 * Starts an epoch with cwnd_epoch = cwnd. Where W_max is undefined (sections 4.8 and 4.10) or not
 * above cwnd, the epoch starts on its plateau, with K = 0.
 */
CUBIC_INLINE void avoidance_begin(struct cubic_flow *flow, const struct cubic_params *params)
{
	flow->epoch.w_max = cubic_max(flow->epoch.w_max, flow->cwnd);
	flow->epoch.w_est = flow->cwnd;
	cubic_join_curve(flow, params);
	flow->phase = avoidance_region(flow);
}

/*
 * Advances t by the time since the last ACK. A flow that its window limits hears an ACK at least
 * once per round trip, so whatever a gap has beyond that was idle time (section 5.8).
 */
CUBIC_INLINE void avoidance_advance(struct cubic_flow *flow, const struct cubic_ack *ack)
{
	flow->epoch.t_us += cubic_min((__u32)ack->now_us - flow->last_ack_us, ack->srtt_us);
}

/* Grows the window for `acked` segments. Increments are at most 2^31, so no product overflows. */
CUBIC_INLINE void avoidance_grow(struct cubic_flow *flow, const struct cubic_params *params,
				 __u32 acked, __u32 srtt_us)
{
	struct cubic_epoch *epoch = &flow->epoch;
	cubic_fp alpha = reno_alpha(params, epoch->w_est, epoch->cwnd_prior);
	cubic_fp w_cubic = cubic_w_cubic(flow, 0);
	bool linear =
		params->curve == CUBIC_CURVE_LINCUBIC && lincubic_in_band(flow->cwnd, epoch->w_max);
	cubic_fp growth;
	bool friendly;

	/* Even a stretch ACK is good for one round trip's growth at most. */
	acked = cubic_min(acked, fp_whole(flow->cwnd));
	/* Coupled subflows share one flow's additive increase. */
	if (flow->subflows > 1)
		alpha = alpha * flow->share / MPCUBIC_WHOLE_SHARE;
	/* Section 4.3, equation 4. */
	epoch->w_est = fp_add(epoch->w_est, fp_per_segment(alpha, flow->cwnd) * acked);
	friendly = params->reno_friendly && !linear && w_cubic < epoch->w_est;

	if (friendly)
		growth = cubic_min(fp_sub(epoch->w_est, flow->cwnd), fp_from(acked) / 2);
	else if (linear)
		growth = lincubic_increment(fp_whole(flow->cwnd), flow->subflows) * acked;
	else if (params->curve == CUBIC_CURVE_ACCUCUBIC)
		growth = accucubic_growth(flow->cwnd, w_cubic, acked);
	else /* sections 4.4 and 4.5 */
		growth = curve_increment(flow->cwnd, cubic_w_cubic(flow, srtt_us)) * acked;
	flow->cwnd = fp_add(flow->cwnd, cubic_max(growth, regrow_floor(flow, params, acked)));

	if (linear && !lincubic_in_band(flow->cwnd, epoch->w_max))
		cubic_join_curve(flow, params);
	/* A W_est that ran ahead unheeded would bring a surge when reno_friendly is turned on. */
	if (!params->reno_friendly)
		epoch->w_est = cubic_min(epoch->w_est, flow->cwnd);
	/* At t = 0 the two estimates are level, and W_est's lead says nothing of the region. */
	flow->phase = friendly && epoch->t_us ? CUBIC_RENO_FRIENDLY : avoidance_region(flow);
}

/* An ACK at or above ssthresh, of which `acked` segments count towards growth. */
CUBIC_INLINE void avoidance_on_ack(struct cubic_flow *flow, const struct cubic_params *params,
				   const struct cubic_ack *ack, __u32 acked)
{
	struct cubic_epoch *epoch = &flow->epoch;

	if (!epoch->c) {
		avoidance_begin(flow, params);
	} else {
		/* New parameters redraw the curve through the window, which does not jump. */
		if (epoch->c != params->c || epoch->curve != params->curve)
			cubic_join_curve(flow, params);
		if (acked)
			avoidance_advance(flow, ack);
	}
	if (acked)
		avoidance_grow(flow, params, acked, ack->srtt_us);
	else if (flow->phase == CUBIC_SLOW_START)
		flow->phase = avoidance_region(flow);
}

#endif
