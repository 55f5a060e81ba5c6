/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What an ACK, and the first data after a silence, do to a flow. */
#ifndef CUBIC_ACK_H
#define CUBIC_ACK_H

#include "crowds.h"
#include "multipath.h"
#include "pace.h"
#include "publish.h"
#include "tuning.h"

/* A record is rewritten once a round trip, but on a short path only this often. */
#define REFRESH_MIN_US 10000
/* The time of the last one is kept in 8 bits, in units of 1,024 us. */
#define REFRESH_TICK_SHIFT 10

static __always_inline struct cubic_ack read_ack(struct sock *sk, __u32 acked)
{
	const struct tcp_sock *tp = tcp_sk(sk);

	return (struct cubic_ack){
		.now_us = tp->tcp_mstamp,
		.acked = acked,
		.rtt_us = acked ? tcp_rtt_sample_us(tp, socket_of(sk)->last_srtt) : 0,
		.srtt_us = tcp_srtt_us(tp),
		.min_rtt_us = tcp_min_rtt_us(tp),
		.snd_una = tp->snd_una,
		.snd_nxt = tp->snd_nxt,
		.waiting = tcp_waiting(tp),
		.peak = tp->max_packets_out,
		.mss = tp->mss_cache,
		.window_limited = tcp_window_limited(tp),
		.paced = sk->sk_pacing_status != SK_PACING_NONE,
	};
}

/* One event on its way through the algorithm, which works on a copy of the flow. */
struct step {
	struct cubic_flow flow;
	struct cubic_params params;
	struct cubic_ack ack;
	struct cubic_window window;
};

/* Global, so that the verifier checks the algorithm once, and apart from what follows it. */
__noinline int step_on_ack(struct step *step)
{
	return step ? cubic_on_ack(&step->flow, &step->params, &step->ack, &step->window) : 0;
}

__noinline int step_on_send(struct step *step)
{
	return step ? cubic_on_send(&step->flow, &step->params, &step->ack, &step->window) : 0;
}

/* Runs an ACK, or with `acked` 0 a send, through the algorithm, and writes its answer back. */
static __always_inline __u32 step_run(struct sock *sk, __u32 acked, struct cubic_params *params)
{
	struct cubic_socket *socket = socket_of(sk);
	struct tcp_sock *tp = tcp_sk(sk);
	struct step step = {
		.flow = socket->flow,
		.params = *params,
		.ack = read_ack(sk, acked),
		.window = {.cwnd = tp->snd_cwnd, .ssthresh = tp->snd_ssthresh},
	};
	__u32 outcomes = acked ? step_on_ack(&step) : step_on_send(&step);

	socket->flow = step.flow;
	if (!socket->asked && resume_ready(&socket->flow, params, &step.ack)) {
		__u32 jump = peers_borrow(sk, params);

		if (jump)
			outcomes |= resume_jump(&socket->flow, &step.ack, jump, &step.window);
	}
	if (step.window.cwnd > tp->snd_cwnd_clamp) {
		step.window.cwnd = cubic_max(tp->snd_cwnd_clamp, 1);
		socket->flow.cwnd = fp_from(step.window.cwnd);
	}
	tp->snd_cwnd = step.window.cwnd;
	tp->snd_ssthresh = step.window.ssthresh;
	pace_set(sk, pacing_wanted(&socket->flow, params));
	return outcomes;
}

/* The work of a round trip: follow the other subflows, and show the flow. */
static __always_inline void on_round(struct sock *sk, const struct cubic_params *params)
{
	struct cubic_socket *socket = socket_of(sk);
	const struct tcp_sock *tp = tcp_sk(sk);
	__u8 tick = tp->tcp_mstamp >> REFRESH_TICK_SHIFT;

	if (tcp_srtt_us(tp) < REFRESH_MIN_US &&
	    (__u8)(tick - socket->refreshed) <= REFRESH_MIN_US >> REFRESH_TICK_SHIFT)
		return;
	socket->refreshed = tick;
	if (params->multipath || socket->coupled || socket->flow.subflows > 1) {
		__u32 used = tcp_window_limited(tp) ? tp->snd_cwnd
						    : cubic_min(tp->snd_cwnd, tp->max_packets_out);

		cubic_couple(&socket->flow, multipath_sync(sk, params, used));
	}
	publish_rtt(sk);
	publish_refresh(sk, NULL);
	publish_event(sk, CUBIC_EVENT_ROUND, 0);
}

/* Shows what an event has changed, given the phase and the window before it. */
static __always_inline void on_change(struct sock *sk, __u32 outcomes, enum cubic_phase phase,
				      __u32 cwnd)
{
	struct cubic_socket *socket = socket_of(sk);

	if (outcomes & CUBIC_HAD(RETREATED)) {
		socket->retreated = true;
		peers_discard(sk);
	}
	if (outcomes)
		publish_outcomes(sk, outcomes, cwnd);
	if (cubic_shown_phase(&socket->flow) == phase)
		return;
	socket->delivered_ce = tcp_sk(sk)->delivered_ce;
	publish_exit(sk);
	publish_refresh(sk, NULL);
	publish_event(sk, CUBIC_EVENT_PHASE, 0);
}

static __always_inline void on_ack(struct sock *sk, __u32 acked)
{
	struct cubic_socket *socket = socket_of(sk);
	const struct tcp_sock *tp = tcp_sk(sk);
	enum cubic_phase phase = cubic_shown_phase(&socket->flow);
	__u32 round_end = socket->flow.usage.round_end, cwnd = tp->snd_cwnd;
	bool crowded = socket->flow.crowded, long_path = tcp_min_rtt_us(tp) >= PACING_MIN_RTT_US;
	struct cubic_params params;

	socket->shown = false;
	tuning_read(&params);
	if (!socket->flow.mss && long_path)
		crowds_consult(sk, &params);
	on_change(sk, step_run(sk, acked, &params), phase, cwnd);
	socket->last_srtt = tp->srtt_us;
	if (socket->flow.crowded && !crowded)
		crowds_warn(sk, &params);
	if (long_path && census_cleared(&socket->flow, cwnd))
		crowds_clear(sk);
	socket->unsaved |= long_path && (tcp_window_limited(tp) || phase == CUBIC_RESUMING);
	if (socket->flow.usage.round_end != round_end)
		on_round(sk, &params);
	/* This may be the last ACK for a long time. */
	if (tcp_quiet(tp)) {
		if (socket->unsaved || socket->borrowed)
			peers_save(sk, &params);
		publish_refresh(sk, NULL);
	}
}

/* The kernel has just made its cut for an idle period, if it was going to. */
static __always_inline void on_send(struct sock *sk)
{
	struct cubic_socket *socket = socket_of(sk);
	const struct tcp_sock *tp = tcp_sk(sk);
	enum cubic_phase phase = cubic_shown_phase(&socket->flow);
	__u32 cwnd = tp->snd_cwnd;
	struct cubic_params params;

	if (!cubic_send_matters(&socket->flow, tp->tcp_mstamp, tcp_min_rtt_us(tp)))
		return;
	tuning_read(&params);
	/* During a reduction the window is the kernel's. */
	if (tcp_state_of(sk) < TCP_CA_CWR)
		on_change(sk, step_run(sk, 0, &params), phase, cwnd);
	if (socket->flow.backoff ||
	    (socket->flow.bursting && pacing_wanted(&socket->flow, &params)))
		pace_flight(sk, pacing_rate(&socket->flow, tp->mss_cache, tcp_srtt_us(tp),
					    tcp_min_rtt_us(tp)));
}

#endif
