/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What an ACK does to a flow. */
#ifndef CUBIC_ACK_H
#define CUBIC_ACK_H

#include "multipath.h"
#include "peers.h"

/* A record is rewritten once a round trip, but on a short path only this often. */
#define REFRESH_MIN_US 10000
/* The time of the last one is kept in 8 bits, in units of 1,024 us. */
#define REFRESH_TICK_SHIFT 10

__noinline int step_on_ack(struct flow *flow, struct step *step)
{
	if (flow && step)
		step->outcomes = flow_on_ack(flow, &step->params, &step->tcp);
	return 0;
}

__noinline int step_couple(struct flow *flow, __u32 count, __u32 window)
{
	if (flow)
		cubic_couple(&flow->curve, (struct mpcubic_others){.count = count, .window = window});
	return 0;
}

/* The work of a round trip: follow the other subflows, and show the flow. */
static __noinline void on_round(struct sock *sk, struct flow *flow, struct step *step)
{
	struct cubic_socket *socket = socket_of(sk);
	const struct sender_state *tcp = &step->tcp;
	__u8 tick = tcp->now_us >> REFRESH_TICK_SHIFT;
	struct cubic_totals *totals;

	if (tcp->srtt_us < REFRESH_MIN_US &&
	    (__u8)(tick - socket->refreshed) <= REFRESH_MIN_US >> REFRESH_TICK_SHIFT)
		return;
	socket->refreshed = tick;
	if (step->params.multipath || socket->coupled || flow->curve.subflows > 1) {
		__u32 cwnd = fp_whole(flow_window(flow));
		struct mpcubic_others others = multipath_sync(
			sk, &step->params, tcp->full ? cwnd : cubic_min(cwnd, tcp->peak));

		step_couple(flow, others.count, others.window);
	}
	totals = totals_get();
	if (totals)
		totals_rtt(totals, sk);
	step->news.events |= PUBLISH(ROUND);
}

static __noinline void on_flows_ack(struct sock *sk, struct flow *flow, struct news *news)
{
	struct cubic_socket *socket = socket_of(sk);
	const struct tcp_sock *tp = tcp_sk(sk);
	bool quiet = tcp_quiet(tp), new_round;
	__u32 round_start_us;
	struct step step;

	step_read(sk, &step);
	step.tcp.delivered = tp->delivered - socket->delivered;
	step.tcp.lost = tp->lost - socket->lost;
	step.tcp.advanced = tp->snd_una != socket->snd_una;
	if (step.params.queue_target != CUBIC_OFF && flow->ceiling.cwnd | flow->ceiling.lifted)
		step.tcp.world_ms = bpf_ktime_get_tai_ns() / (CUBIC_NS_PER_US * CUBIC_US_PER_MS);
	socket_catch_up(sk);

	round_start_us = flow->path.round_start_us;
	step_prepare(flow, &step);
	step_on_ack(flow, &step);
	step_apply(sk, flow, &step);
	new_round = flow->path.round_start_us != round_start_us;
	if (new_round)
		on_round(sk, flow, &step);
	socket->unsaved |= step.tcp.peak >= MEMORY_LEAST_SAVED;
	/* A lesson waits for the end of a round, by when a needless reduction is undone. */
	if (quiet || (new_round && flow->full_rounds && !socket->taught && !flow_recovering(flow)))
		peers_leave(sk, flow, &step, quiet);
	*news = step.news;
}

static __always_inline void on_ack(struct sock *sk)
{
	struct flow *flow = socket_flow(sk);
	struct news news = {0};

	socket_of(sk)->shown = false;
	if (flow) {
		on_flows_ack(sk, flow, &news);
	} else {
		socket_catch_up(sk);
		controls_hold(sk);
	}
	/* This may be the last ACK for a long time. */
	if (tcp_quiet(tcp_sk(sk)))
		news.events |= PUBLISH_RECORD;
	publish(sk, flow, &news);
}

#endif
