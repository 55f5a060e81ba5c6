/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What loss, ECN, timeouts and their undoing do to a flow. */
#ifndef CUBIC_CONGESTION_H
#define CUBIC_CONGESTION_H

#include "crowds.h"
#include "multipath.h"
#include "pace.h"
#include "peers.h"
#include "publish.h"
#include "tuning.h"

/* Global, so that the verifier checks the algorithm once, and apart from what follows it. */
__noinline int step_on_congestion(struct cubic_flow *flow, const struct cubic_params *params,
				  const struct cubic_congestion *event)
{
	if (!flow || !params || !event)
		return 0;
	return (int)cubic_on_congestion(flow, params, event).ssthresh;
}

/* Applies a decrease to the flow, from a window of prior_cwnd, and sets the kernel's target. */
static __noinline void decrease(struct sock *sk, const struct cubic_params *params,
				enum cubic_signal signal, struct cubic_history *history)
{
	struct cubic_socket *socket = socket_of(sk);
	struct tcp_sock *tp = tcp_sk(sk);
	struct cubic_congestion event = {
		.signal = signal,
		.cwnd = tp->prior_cwnd,
		.flight = tp->packets_out,
		.peak = tp->max_packets_out,
		.snd_una = tp->snd_una,
		.others = multipath_sync(sk, params, tp->prior_cwnd),
		.queued = delay_queued(tcp_srtt_us(tp), tcp_min_rtt_us(tp)),
	};
	struct cubic_flow flow = socket->flow;
	__u32 ssthresh, allowed = 0;

	if (history) {
		history->landing = landing_begin(&flow, params, &event);
		history->began_us = tp->tcp_mstamp;
		history->delivered = tp->delivered;
		history->lost = tp->lost - tp->lost_out;
	}
	ssthresh = step_on_congestion(&flow, params, &event);
	socket->flow = flow;
	/*
	 * The kernel brings cwnd down to ssthresh by itself, so for ECN's floor of one segment
	 * ssthresh has to be 1 meanwhile. on_state() lifts it to 2 afterwards.
	 */
	tp->snd_ssthresh = signal == CUBIC_TIMEOUT ? ssthresh : fp_whole(flow.cwnd);
	if (event.others.count && !event.others.allowed)
		allowed = mpcubic_allowed(event.cwnd, event.others, decrease_beta(params, signal));
	if (socket->coupled)
		multipath_exchange(sk, fp_whole(flow.cwnd), allowed, &event.others);
}

/* Counts and shows a congestion event or a timeout. */
static __noinline void report(struct sock *sk, struct cubic_history *history,
			      enum cubic_signal signal, __u32 cwnd_before)
{
	enum cubic_event_type type = CUBIC_EVENT_LOSS;

	if (signal == CUBIC_TIMEOUT) {
		type = CUBIC_EVENT_TIMEOUT;
		PUBLISH_COUNT(timeouts);
		if (history)
			history->timeouts++;
	} else {
		PUBLISH_COUNT(congestion_events);
		if (history)
			history->congestion_events++;
	}
	if (signal == CUBIC_ECN) {
		type = CUBIC_EVENT_ECN;
		PUBLISH_COUNT(ecn_events);
	}
	publish_refresh(sk, history);
	publish_event(sk, type, cwnd_before);
}

/* The kernel has started a reduction, and the state it enters says why. */
static __always_inline void on_congestion(struct sock *sk, enum tcp_ca_state state)
{
	struct cubic_socket *socket = socket_of(sk);
	const struct tcp_sock *tp = tcp_sk(sk);
	struct cubic_history *history = history_get(sk);
	bool on_trial = socket->flow.trial != CUBIC_TRIAL_NONE;
	bool retreat = resume_on_trial(&socket->flow);
	enum cubic_signal signal = CUBIC_LOSS;
	struct cubic_params params;

	/* CWR also stands for a drop in the local queue, and a loss that a tail probe repaired. */
	if (state == TCP_CA_CWR && socket->delivered_ce != (tp->delivered_ce & SOCKET_CE_MASK))
		signal = CUBIC_ECN;
	else if (state == TCP_CA_Loss)
		signal = CUBIC_TIMEOUT;
	socket->delivered_ce = tp->delivered_ce;

	tuning_read(&params);
	if (history) {
		history->before = socket->flow;
		history->ecn = signal == CUBIC_ECN;
	}
	/* Whatever was remembered of the path is from before this. */
	if (params.resume)
		peers_discard(sk);
	if (crowding_overflowed(&socket->flow, tcp_min_rtt_us(tp)))
		crowds_warn(sk, &params);
	socket->asked = socket->undoable = true;
	socket->retreated |= retreat;
	decrease(sk, &params, signal, history);
	pace_set(sk, pacing_wanted(&socket->flow, &params));
	publish_exit(sk);
	report(sk, history, signal, tp->prior_cwnd);
	if (on_trial)
		publish_outcomes(sk, CUBIC_HAD(RETREATED), tp->prior_cwnd);
}

/* A loss in a window that ECN already reduced is the same event, but it calls for beta. */
static __always_inline void on_loss_after_ecn(struct sock *sk)
{
	struct cubic_socket *socket = socket_of(sk);
	struct cubic_history *history = history_find(sk);
	struct cubic_params params;

	if (!history || !history->ecn)
		return;
	history->ecn = false;
	tuning_read(&params);
	if (params.beta_ecn > params.beta) {
		socket->flow = history->before;
		decrease(sk, &params, CUBIC_LOSS, history);
		publish_refresh(sk, NULL);
	}
}

/* A fast recovery ends. The kernel is about to set cwnd to ssthresh. */
static __noinline void on_repair(struct sock *sk)
{
	struct cubic_socket *socket = socket_of(sk);
	const struct cubic_history *history = history_find(sk);
	struct tcp_sock *tp = tcp_sk(sk);
	__u32 cwnd = fp_whole(socket->flow.cwnd), outcomes;
	struct cubic_repair repair;
	struct cubic_params params;

	if (!history)
		return;
	repair = (struct cubic_repair){
		.duration_us = tp->tcp_mstamp - history->began_us,
		.srtt_us = tcp_srtt_us(tp),
		.min_rtt_us = tcp_min_rtt_us(tp),
		.delivered = tp->delivered - history->delivered,
		.lost = tp->lost - history->lost,
	};
	tuning_read(&params);
	outcomes = cubic_on_repair(&socket->flow, &history->landing, &params, &repair);
	if (fp_whole(socket->flow.cwnd) < cwnd)
		tp->snd_ssthresh = fp_whole(socket->flow.cwnd);
	if (outcomes)
		publish_outcomes(sk, outcomes, cwnd);
}

static __always_inline void on_state(struct sock *sk, enum tcp_ca_state state)
{
	struct cubic_socket *socket = socket_of(sk);
	struct tcp_sock *tp = tcp_sk(sk);

	if (socket->reducing) {
		socket->reducing = false;
		on_congestion(sk, state);
		return;
	}

	if (state < TCP_CA_CWR && tcp_state_of(sk) == TCP_CA_Recovery &&
	    cubic_recovering(&socket->flow))
		on_repair(sk);
	if (state >= TCP_CA_Recovery && tcp_state_of(sk) == TCP_CA_CWR)
		on_loss_after_ecn(sk);
	if (tp->snd_ssthresh < CUBIC_MIN_SSTHRESH)
		tp->snd_ssthresh = CUBIC_MIN_SSTHRESH;
	/*
	 * A timeout during recovery or after another one, which makes no second decrease. A smaller
	 * path MTU leads to the same state, but leaves cwnd as it was.
	 */
	if (state == TCP_CA_Loss && tp->snd_cwnd == tcp_in_flight(tp) + 1) {
		__u32 cwnd_before = fp_whole(socket->flow.cwnd);

		cubic_forget_curve(&socket->flow);
		cubic_adopt_cwnd(&socket->flow, tp->snd_cwnd);
		report(sk, history_get(sk), CUBIC_TIMEOUT, cwnd_before);
	}
}

/* The last reduction has proved needless. Returns the window to go on with. */
static __always_inline __u32 on_undo(struct sock *sk)
{
	struct cubic_socket *socket = socket_of(sk);
	struct cubic_history *history = history_find(sk);
	struct tcp_sock *tp = tcp_sk(sk);
	__u32 cwnd_before = tp->snd_cwnd, ssthresh = tp->snd_ssthresh;

	/* Before init, what can be undone is a lost SYN-ACK of a Fast Open server. */
	if (!is_open(sk))
		return cubic_max(cwnd_before, tp->prior_cwnd);
	if (!socket->undoable)
		return cwnd_before;
	socket->undoable = false;

	if (!history || !history->before.cwnd) {
		/* There was no memory for the curve, so only the window comes back. */
		tp->snd_cwnd = cubic_max(cwnd_before, tp->prior_cwnd);
	} else if (cubic_undo(&socket->flow, &history->before, cwnd_before)) {
		tp->snd_cwnd = fp_whole(socket->flow.cwnd);
	}

	PUBLISH_COUNT(undos);
	if (history)
		history->undos++;
	/*
	 * The record shows the ssthresh that the kernel is about to restore. It must find the
	 * reduced one, since only then does it also withdraw a CWR that it has yet to send.
	 */
	tp->snd_ssthresh = cubic_max(ssthresh, tp->prior_ssthresh);
	publish_refresh(sk, history);
	publish_event(sk, CUBIC_EVENT_UNDO, cwnd_before);
	tp->snd_ssthresh = ssthresh;
	return tp->snd_cwnd;
}

#endif
