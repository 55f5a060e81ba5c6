/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * A flow: the entry points for an ACK and for sending, and the one function that says what the
 * sender may do. recovery.h has those for congestion. After any of them, call flow_controls().
 * Parameters must be in range (cubic_params_repair()), and may change at any time.
 */
#ifndef CUBIC_FLOW_H
#define CUBIC_FLOW_H

#include "cubic/avoidance.h"
#include "recovery.h"
#include "unproved/growth.h"
#include "unproved/keep.h"

struct flow_controls {
	__u64 pacing_rate; /* bytes per second */
	__u32 cwnd;
	__u32 ssthresh;
	bool paced;
};

/* cwnd = min(ceiling, max(curve, unproved)), where a recovery steers the curve's part. */
CUBIC_GLOBAL int flow_controls(const struct flow *flow, const struct cubic_params *params,
			       const struct sender_state *tcp, struct flow_controls *controls)
{
	CUBIC_GIVEN(flow && params && tcp && controls);
	__u32 cwnd = fp_whole(flow->curve.cwnd), ssthresh = fp_whole(flow->curve.ssthresh);

	if (flow_recovering(flow)) {
		ssthresh = fp_whole(recovery_target(flow, params, tcp));
		cwnd = recovery_cwnd(flow, tcp, ssthresh);
	}
	cwnd = cubic_max(cwnd, fp_whole(flow->unproved.cwnd));
	if (flow->ceiling.cwnd && !(flow_recovering(flow) && !tcp->prr_out))
		cwnd = cubic_min(cwnd, flow->ceiling.cwnd);

	controls->cwnd = cubic_clamp(cwnd, 1, tcp->max_cwnd);
	controls->ssthresh = cubic_max(ssthresh, CUBIC_MIN_SSTHRESH);
	controls->paced = pacing_wanted(flow, params, tcp, cwnd);
	controls->pacing_rate =
		controls->paced && (params->pacing == CUBIC_PACE_BURSTS || flow->backoff)
			? pacing_rate(flow, tcp, cwnd)
			: pacing_usual_rate(tcp, cwnd, cwnd < ssthresh / 2);
	return 0;
}

/* Takes over a connection. `initial` is the window that the kernel began it with. */
CUBIC_GLOBAL int flow_init(struct flow *flow, const struct sender_state *tcp, __u32 cwnd,
			   __u32 ssthresh, __u32 initial)
{
	CUBIC_GIVEN(flow && tcp);
	__builtin_memset(flow, 0, sizeof(*flow));
	flow->curve.cwnd = flow->curve.cwnd_prior = fp_from(cubic_max(cwnd, 1));
	flow->curve.ssthresh = fp_from(ssthresh);
	flow->curve.subflows = 1;
	flow->state = cwnd < ssthresh ? FLOW_STARTING : FLOW_AVOIDING;
	flow->unproved.used_ms = path_ms(tcp);
	flow->floor.loss = FLOOR_FIRST_LOSS;
	flow->mss = tcp->mss;
	flow->initial = cubic_clamp(initial, 1, 0xffff);
	path_init(&flow->path, tcp);
	return 0;
}

/* What was measured in segments of the old size says nothing of the new. */
CUBIC_RARE void flow_change_mss(struct flow *flow, const struct cubic_params *params,
				const struct sender_state *tcp)
{
	flow->unproved.cwnd =
		cubic_min(flow->unproved.cwnd,
			  cubic_in_segments_of(flow->unproved.cwnd, flow->mss, tcp->mss));
	cubic_change_mss(&flow->curve, params, flow->mss, tcp->mss);
	if (flow->state == FLOW_STARTING)
		flow->curve.cwnd = cubic_max(flow->curve.cwnd, fp_from(flow->initial));
	flow->mss = tcp->mss;
	path_init(&flow->path, tcp);
}

/*
 * Sections 4.2 and 5.8: only a window that is the limit grows. One that will be multiplied by
 * `factor` before the next round is sent may be that far ahead of the flight.
 */
CUBIC_INLINE bool flow_limited(const struct flow *flow, const struct sender_state *tcp,
			       __u64 factor)
{
	__u32 cwnd = fp_whole(flow_window(flow));

	return cwnd < tcp->max_cwnd && !ceiling_binds(flow) &&
	       (tcp->full || (cubic_in_slow_start(&flow->curve) && cwnd < factor * tcp->peak));
}

/* Section 4.10: start-up ends with no loss, and the first epoch starts on its plateau. */
CUBIC_INLINE void flow_end_start(struct flow *flow, enum cubic_exit cause)
{
	bool kept = flow->unproved.kind == UNPROVED_KEPT;

	unproved_settle(flow);
	if (kept)
		flow->unproved.kind = UNPROVED_KEPT;
	flow->curve.cwnd_prior = flow->curve.cwnd;
	cubic_avoid_from(&flow->curve, flow->curve.cwnd, 0);
	flow->state = cause == CUBIC_EXIT_SSTHRESH ? FLOW_AVOIDING : FLOW_GUESSING;
	if (flow->exit == CUBIC_EXIT_NONE)
		flow->exit = cause;
}

/* An ACK in start-up. Returns the segments that are left for avoidance if it ends that. */
CUBIC_GLOBAL __u32 flow_start_up(struct flow *flow, const struct cubic_params *params,
				 const struct sender_state *tcp, bool new_round)
{
	CUBIC_GIVEN(flow && params && tcp);
	__u32 factor = growth_factor(flow, params, tcp), acked = start_counted(params, tcp), left;
	cubic_fp window = flow_window(flow), increment;
	enum cubic_exit cause;

	if (!flow_limited(flow, tcp, factor) || resume_unvalidated(flow))
		return 0;
	cause = start_on_ack(&flow->start, first_slow_start(flow, params), &flow->path, tcp, fp_whole(window), new_round);
	if (cause != CUBIC_EXIT_NONE) {
		flow_end_start(flow, cause);
		return tcp->delivered;
	}
	increment = start_increment(flow->start.phase, params, fp_whole(window));
	left = cubic_slow_start(&flow->curve, increment, acked);
	if (factor > GROWTH_USUAL || flow->unproved.cwnd)
		unproved_grow(flow, UNPROVED_GROWN, window,
			      cubic_min(increment * cubic_min(acked, ~0U >> 2) * (factor - 1),
					fp_sub(flow->curve.ssthresh, window)));
	if (flow_window(flow) >= flow->curve.ssthresh)
		flow_end_start(flow, CUBIC_EXIT_SSTHRESH);
	return left;
}

/* An ACK after start-up, of which `acked` segments count towards growth. */
CUBIC_GLOBAL int flow_follow_curve(struct flow *flow, const struct cubic_params *params,
				   const struct sender_state *tcp, __u32 acked, __u32 gap_us)
{
	CUBIC_GIVEN(flow && params && tcp);
	struct cubic *curve = &flow->curve;
	cubic_fp window = flow_window(flow);

	if (cubic_in_slow_start(curve))
		acked = cubic_slow_start(
			curve, start_increment(CUBIC_SLOW_START, params, fp_whole(curve->cwnd)),
			acked);
	if (cubic_in_slow_start(curve))
		return 0;
	cubic_advance(curve, params, acked ? gap_us : 0, tcp->srtt_us);
	if (!acked)
		return 0;
	flow->reno_friendly = cubic_grow(curve, params, acked, tcp->srtt_us);
	if (flow->state == FLOW_GUESSING && params->regrow)
		unproved_grow(flow, UNPROVED_GROWN, window,
			      fp_from(acked) / GROWTH_GUESSING_DIVISOR);
	return 0;
}

/* Has the path borne out an unproved window, or queued it? Returns the outcomes. */
CUBIC_GLOBAL __u32 flow_prove(struct flow *flow, const struct sender_state *tcp,
			      const struct path_round *round)
{
	CUBIC_GIVEN(flow && tcp && round);
	enum unproved_kind kind = flow->unproved.kind;
	__u32 fits = unproved_queued(flow, tcp);

	if (fits) {
		cubic_fp cwnd = fp_from(fits);

		if (kind == UNPROVED_RESUMED)
			cwnd = cubic_min(cwnd, resume_retreat_cwnd(flow, tcp));
		flow->lesson.retreated |= kind == UNPROVED_RESUMED;
		unproved_close(flow);
		if (flow->state == FLOW_STARTING) {
			flow->curve.cwnd = cwnd;
			flow_end_start(flow, CUBIC_EXIT_DELAY);
		} else {
			cubic_avoid_from(&flow->curve, cwnd,
					 flow->state == FLOW_AVOIDING ? flow->curve.w_max : 0);
		}
	} else {
		resume_on_ack(flow, tcp, round->count);
		if (round->count)
			unproved_on_round(flow, tcp, round);
	}
	if (kind == UNPROVED_FIRST && flow->unproved.kind != UNPROVED_FIRST)
		first_judge(flow, fits ? CUBIC_VERDICT_QUEUED : CUBIC_VERDICT_CLEAN,
			    fits ?: path_fits(&flow->path, tcp));
	return fits && kind != UNPROVED_FIRST ? CUBIC_HAD(RETREATED) : 0;
}

/* Responds to an ACK, and returns its outcomes. */
CUBIC_GLOBAL __u32 flow_on_ack(struct flow *flow, const struct cubic_params *params,
			       const struct sender_state *tcp)
{
	CUBIC_GIVEN(flow && params && tcp);
	__u32 gap_us = (__u32)tcp->now_us - flow->path.last_ack_us, outcomes = 0, acked;
	struct path_round round = {0};

	/* Measure. */
	if (tcp->mss != flow->mss)
		flow_change_mss(flow, params, tcp);
	path_on_ack(&flow->path, tcp, &round);
	if (round.count)
		flow->full_rounds = tcp->full && (tcp->outstanding || tcp->waiting)
					    ? cubic_min(flow->full_rounds + 1, UNPROVED_ROUNDS)
					    : 0;

	/* Judge the window that is in force. */
	if (round.count || flow->unproved.kind != UNPROVED_NONE)
		outcomes = flow_prove(flow, tcp, &round);
	if (params->fill || flow->unproved.kind == UNPROVED_FLOOR)
		floor_on_ack(flow, params, tcp, &round);
	/* A floor yields to a far shorter queue than the ceiling's. */
	if (params->queue_target == CUBIC_OFF || flow->unproved.kind == UNPROVED_FLOOR)
		flow->ceiling = (struct ceiling){0};
	else if (round.count && flow->full_rounds)
		ceiling_on_round(flow, params, tcp, &round);

	if (flow_recovering(flow)) {
		flow->recovery.prr.delivered += tcp->delivered;
		flow->recovery.lost += tcp->lost;
		return outcomes;
	}
	flow->backoff = 0;
	if (round.count && keep_enabled(params) && keep_lapsed(flow, tcp))
		outcomes |= keep_window(flow, tcp);
	if (growth_again(flow, params, tcp) && !flow->ceiling.cwnd) {
		flow->state = FLOW_STARTING;
		flow->curve.ssthresh = fp_from(CUBIC_NO_SSTHRESH);
		cubic_end_epoch(&flow->curve, 0);
		start_reset(&flow->start, params->slow_start);
		outcomes |= CUBIC_HAD(REGROWN);
	}

	/* Grow. */
	if (flow->state == FLOW_STARTING)
		acked = flow_start_up(flow, params, tcp, round.count);
	else
		acked = flow_limited(flow, tcp, GROWTH_USUAL) ? tcp->delivered : 0;
	if (flow->state != FLOW_STARTING)
		flow_follow_curve(flow, params, tcp, acked, gap_us);
	return outcomes;
}

/* Whether data is about to leave after a pause. */
CUBIC_INLINE bool flow_paused(const struct flow *flow, const struct sender_state *tcp)
{
	return !tcp->outstanding && (__u32)tcp->now_us - flow->path.last_ack_us >= KEEP_PAUSE_US;
}

/* Data is about to leave, with memory's advice if it might leap. Returns the outcomes. */
CUBIC_GLOBAL __u32 flow_on_send(struct flow *flow, const struct cubic_params *params,
				const struct sender_state *tcp, const struct memory_advice *advice)
{
	CUBIC_GIVEN(flow && params && tcp && advice);
	__u32 outcomes = 0;

	if (flow_recovering(flow))
		return 0;
	if (flow_paused(flow, tcp)) {
		if (keep_enabled(params)) {
			outcomes = keep_window(flow, tcp);
			if (advice->sharers > 1)
				keep_lower(flow, first_share(flow, tcp, advice));
		} else if (tcp->restart_us) {
			keep_halve(flow,
				   ((__u32)tcp->now_us - flow->path.last_ack_us) / tcp->restart_us);
		}
		flow->path.last_ack_us = tcp->now_us;
		flow->lesson.retreated = false;
	}
	if (first_due(flow, params, tcp))
		first_open(flow, params, tcp, advice);
	if (advice->jump) {
		unproved_open(flow, tcp, UNPROVED_RESUMED, fp_from(advice->jump));
		outcomes |= CUBIC_HAD(RESUMED);
	}
	return outcomes;
}

/* The phase to show. */
CUBIC_INLINE enum cubic_phase flow_phase(const struct flow *flow)
{
	if (flow_recovering(flow))
		return flow->state == FLOW_RETREATING ? CUBIC_RETREAT : CUBIC_RECOVERY;
	if (flow->unproved.kind == UNPROVED_RESUMED)
		return CUBIC_RESUMING;
	if (flow->unproved.kind == UNPROVED_KEPT)
		return CUBIC_KEPT;
	if (flow->state == FLOW_STARTING)
		return flow->start.phase;
	if (cubic_in_slow_start(&flow->curve))
		return CUBIC_SLOW_START;
	if (flow->reno_friendly && flow->curve.t_us)
		return CUBIC_RENO_FRIENDLY;
	return flow->curve.cwnd < flow->curve.w_max ? CUBIC_CONCAVE : CUBIC_CONVEX;
}

CUBIC_INLINE enum cubic_bound flow_bound(const struct flow *flow)
{
	if (ceiling_binds(flow))
		return CUBIC_BOUND_CEILING;
	return flow->unproved.kind == UNPROVED_FLOOR ? CUBIC_BOUND_FLOOR : CUBIC_BOUND_CURVE;
}

#endif
