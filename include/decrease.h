/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Congestion events, timeouts and their undoing, RFC 9438 sections 4.6 to 4.9. */
#ifndef CUBIC_DECREASE_H
#define CUBIC_DECREASE_H

#include "keep_window.h"
#include "resume.h"

/* Section 4.7: a flow that did not get back to its last W_max aims lower, to make room. */
CUBIC_INLINE cubic_fp decrease_w_max(const struct cubic_params *params, cubic_fp last_w_max,
				     cubic_fp peak, __u32 beta)
{
	/* Whole segments: a queue that overflows at the same packet has not got smaller. */
	if (params->fast_convergence && fp_whole(peak) < fp_whole(last_w_max))
		peak = fp_share(peak, CUBIC_MILLI + beta, 2 * CUBIC_MILLI);
	return fp_scale(peak, params->w_max_scale);
}

/*
 * round_down: Linux's Reno and CUBIC reduce in whole segments, and a flow that kept its fraction
 * would take a quarter more than they do of a small queue. Without a queue it takes from nobody,
 * and needs the fraction to reach the windows of section 5.1.
 */
CUBIC_INLINE bool decrease_rounds_down(const struct cubic_params *params,
				       const struct cubic_congestion *event)
{
	return params->round_down && event->queued;
}

CUBIC_INLINE __u32 decrease_beta(const struct cubic_params *params, enum cubic_signal signal)
{
	return signal == CUBIC_ECN && params->beta_ecn != CUBIC_AUTO ? params->beta_ecn
								     : params->beta;
}

/*
 * Section 4.8: after a timeout the flow slow-starts, and the next epoch begins on its plateau.
 * Alone, this is the response to a timeout within a recovery whose decrease has been made.
 */
CUBIC_INLINE void cubic_forget_curve(struct cubic_flow *flow)
{
	cubic_end_startup(flow, CUBIC_EXIT_TIMEOUT);
	flow->epoch = (struct cubic_epoch){.w_est = flow->epoch.w_est,
					   .cwnd_prior = flow->epoch.cwnd_prior};
	flow->phase = CUBIC_SLOW_START;
}

/*
 * Section 4.6: responds to a congestion event, and returns the window to go on with. A copy of
 * the flow taken before this call is what cubic_undo() needs.
 */
CUBIC_INLINE struct cubic_window cubic_on_congestion(struct cubic_flow *flow,
						     const struct cubic_params *params,
						     const struct cubic_congestion *event)
{
	bool ecn = event->signal == CUBIC_ECN;
	__u32 beta = decrease_beta(params, event->signal);
	struct mpcubic_others others = event->others;
	bool retreat = resume_on_trial(flow), whole = decrease_rounds_down(params, event);
	cubic_fp peak, base, kept, w_max;
	struct cubic_window window;

	cubic_adopt_cwnd(flow, event->cwnd);
	cubic_end_startup(flow, (enum cubic_exit)event->signal);
	pacing_on_congestion(flow, event);
	peak = flow->trial == CUBIC_TRIAL_NONE ? flow->cwnd : keep_in_use(flow, event);
	base = peak;
	/* SACKed segments count as flight, so it can exceed cwnd; a decrease must not raise it. */
	if (params->decrease_from == CUBIC_FROM_FLIGHT && event->flight < fp_whole(peak))
		base = fp_from(event->flight);
	if (whole)
		base = fp_from(fp_whole(base));

	/* A timeout says that this subflow's own path has failed, whatever the others have done. */
	if (event->signal == CUBIC_TIMEOUT)
		others.allowed = 0;
	flow->subflows = others.count + 1;
	kept = others.count ? mpcubic_decrease(base, others, beta) : fp_scale(base, beta);
	if (whole)
		kept = fp_from(fp_whole(kept));
	if (retreat)
		kept = cubic_min(kept, resume_retreat_cwnd(flow, event->snd_una));

	if (others.count && !others.allowed)
		peak = mpcubic_plateau(fp_add(peak, fp_from(others.window)), flow->subflows, beta);
	/* A subflow that only shares in another's event keeps its aim. */
	w_max = others.allowed ? cubic_max(flow->epoch.w_max, peak)
			       : decrease_w_max(params, flow->epoch.w_max, peak, beta);
	flow->epoch = (struct cubic_epoch){.w_max = w_max, .cwnd_prior = flow->cwnd};
	flow->phase = retreat ? CUBIC_RETREAT : CUBIC_RECOVERY;
	flow->trial = CUBIC_TRIAL_NONE;
	flow->unproven = false;
	flow->usage.round_bytes = 0;
	flow->cwnd = cubic_max(kept, fp_from(ecn ? 1 : CUBIC_MIN_SSTHRESH));
	flow->share = mpcubic_share(fp_whole(flow->cwnd), others);
	window.ssthresh = cubic_max(fp_whole(flow->cwnd), CUBIC_MIN_SSTHRESH);
	if (event->signal == CUBIC_TIMEOUT) {
		flow->epoch.w_est = flow->cwnd;
		flow->cwnd = FP_ONE;
		cubic_forget_curve(flow);
	}
	window.cwnd = fp_whole(flow->cwnd);
	return window;
}

/*
 * Section 4.9: takes back the last congestion event, given the flow as it was `before`; the window
 * to go on with is then the flow's. Returns false, and changes nothing, if there has been no event
 * or `cwnd` is already back at cwnd_prior.
 */
CUBIC_INLINE bool cubic_undo(struct cubic_flow *flow, const struct cubic_flow *before, __u32 cwnd)
{
	__u32 cwnd_prior = fp_whole(flow->epoch.cwnd_prior);

	if (!before->cwnd || flow->starting)
		return false;
	/* Early in recovery, the sender is still on its way down to the reduced window. */
	if (cubic_recovering(flow) ? flow->cwnd >= flow->epoch.cwnd_prior : cwnd >= cwnd_prior)
		return false;
	*flow = *before;
	cubic_adopt_cwnd(flow, cwnd_prior);
	return true;
}

#endif
