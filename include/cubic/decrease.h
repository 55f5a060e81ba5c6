/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Congestion events and timeouts, RFC 9438 sections 4.6 to 4.8. */
#ifndef CUBIC_DECREASE_H
#define CUBIC_DECREASE_H

#include "mpcubic.h"
#include "window.h"

enum cubic_signal {
	CUBIC_LOSS = CUBIC_EXIT_LOSS,
	CUBIC_ECN = CUBIC_EXIT_ECN,
	CUBIC_TIMEOUT = CUBIC_EXIT_TIMEOUT,
};

struct cubic_congestion {
	enum cubic_signal signal;
	struct mpcubic_others others;
	__u32 flight; /* sent and not cumulatively acknowledged */
	bool whole;   /* drop the fraction of a segment, before and after */
};

/* Section 4.7: a flow that did not get back to its last W_max aims lower, to make room. */
CUBIC_INLINE cubic_fp decrease_w_max(const struct cubic_params *params, cubic_fp last_w_max,
				     cubic_fp peak, __u32 beta)
{
	/* Whole segments: a queue that overflows at the same packet has not got smaller. */
	if (params->fast_convergence && fp_whole(peak) < fp_whole(last_w_max))
		peak = fp_share(peak, CUBIC_MILLI + beta, 2 * CUBIC_MILLI);
	return fp_scale(peak, params->w_max_scale);
}

CUBIC_INLINE __u32 decrease_beta(const struct cubic_params *params, enum cubic_signal signal)
{
	return signal == CUBIC_ECN && params->beta_ecn != CUBIC_AUTO ? params->beta_ecn
								     : params->beta;
}

/* Section 4.6: cwnd and ssthresh become what the recovery will end at. */
CUBIC_INLINE void cubic_decrease(struct cubic *cubic, const struct cubic_params *params,
				 const struct cubic_congestion *event)
{
	__u32 beta = decrease_beta(params, event->signal);
	cubic_fp mask = event->whole ? ~(FP_ONE - 1) : FP_MAX;
	cubic_fp peak = cubic->cwnd, base = cubic->cwnd, kept, w_max;
	struct mpcubic_others others = event->others;

	/* SACKed segments count as flight, so it can exceed cwnd; a decrease must not raise it. */
	if (params->decrease_from == CUBIC_FROM_FLIGHT)
		base = cubic_min(base, fp_from(event->flight));
	base &= mask;
	/* A timeout says that this subflow's own path has failed, whatever the others have done. */
	if (event->signal == CUBIC_TIMEOUT)
		others.allowed = 0;
	cubic->subflows = others.count + 1;
	kept = mask & (others.count ? mpcubic_decrease(base, others, beta) : fp_scale(base, beta));

	if (others.count && !others.allowed)
		peak = mpcubic_plateau(fp_add(peak, fp_from(others.window)), cubic->subflows, beta);
	/* A subflow that only shares in another's event keeps its aim. */
	w_max = others.allowed ? cubic_max(cubic->w_max, peak)
			       : decrease_w_max(params, cubic->w_max, peak, beta);
	cubic->cwnd_prior = cubic->cwnd;
	kept = cubic_max(kept, fp_from(event->signal == CUBIC_ECN ? 1 : CUBIC_MIN_SSTHRESH));
	cubic_avoid_from(cubic, kept, w_max);
	cubic->ssthresh = cubic_max(kept, fp_from(CUBIC_MIN_SSTHRESH));
	cubic->share = mpcubic_share(fp_whole(kept), others);
}

/* A loss in a window that ECN has reduced is the same event, but it calls for beta. */
CUBIC_INLINE void cubic_loss_after_ecn(struct cubic *cubic, const struct cubic_params *params)
{
	if (params->beta_ecn > params->beta)
		cubic->cwnd = cubic->ssthresh =
			cubic_max(fp_share(cubic->cwnd, params->beta, params->beta_ecn), FP_ONE);
}

/* Section 4.8, after the decrease: slow start from `cwnd`, then an epoch on its plateau. */
CUBIC_INLINE void cubic_time_out(struct cubic *cubic, __u32 cwnd)
{
	cubic->ssthresh = cubic_max(cubic->ssthresh, fp_from(CUBIC_MIN_SSTHRESH));
	cubic->cwnd = cubic_min(fp_from(cwnd), cubic->ssthresh);
	cubic_end_epoch(cubic, 0);
}

#endif
