/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Showing flows to user space: their records, the totals and the event stream. */
#ifndef CUBIC_PUBLISH_H
#define CUBIC_PUBLISH_H

#include "socket.h"

#define PUBLISH_RING_BYTES (256 * 1024)

struct cubic_listener listener SEC(CUBIC_LISTENER_MAP) = {0};

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__uint(max_entries, CUBIC_DEFAULT_MAX_FLOWS);
	__type(key, __u64);
	__type(value, struct cubic_flow_info);
} cubic_flows SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct cubic_totals);
} cubic_totals SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, PUBLISH_RING_BYTES);
} cubic_events SEC(".maps");

static __always_inline struct cubic_totals *publish_totals(void)
{
	__u32 zero = 0;

	return bpf_map_lookup_elem(&cubic_totals, &zero);
}

/* Adds one to a total. Atomic, since a softirq can interrupt a callback on the same CPU. */
#define PUBLISH_COUNT(field)                                     \
	do {                                                     \
		struct cubic_totals *totals = publish_totals();  \
		if (totals)                                      \
			__sync_fetch_and_add(&totals->field, 1); \
	} while (0)

/* The bucket of an RTT. */
__noinline __u32 publish_rtt_bucket(__u32 rtt_us)
{
	__u32 bucket = 0;

	while (bucket < CUBIC_RTT_BUCKETS - 1 && rtt_us > (__u32)CUBIC_RTT_FIRST_US << bucket)
		bucket++;
	return bucket;
}

/* Adds the flow's smoothed RTT to the histogram. */
static __always_inline void publish_rtt(struct sock *sk)
{
	struct cubic_totals *totals = publish_totals();
	__u32 rtt_us = tcp_srtt_us(tcp_sk(sk));
	__u32 bucket = publish_rtt_bucket(rtt_us);

	if (!totals || !rtt_us)
		return;
	/* The verifier does not know its range. A newer clang does, and would drop the bound. */
	barrier_var(bucket);
	__sync_fetch_and_add(&totals->rtt_counts[bucket % CUBIC_RTT_BUCKETS], 1);
	__sync_fetch_and_add(&totals->rtt_sum_us, rtt_us);
}

/* Adds to the totals what the flow has sent since its record was written, if it has one. */
static __always_inline void publish_traffic(struct sock *sk, const struct cubic_flow_info *info)
{
	struct cubic_totals *totals = publish_totals();
	const struct tcp_sock *tp = tcp_sk(sk);
	__u64 acked = fp_sub(tp->bytes_acked, info ? info->bytes_acked : 0);
	__u64 retrans = fp_sub(tp->bytes_retrans, info ? info->bytes_retrans : 0);

	if (totals && acked)
		__sync_fetch_and_add(&totals->bytes_acked, acked);
	if (totals && retrans)
		__sync_fetch_and_add(&totals->bytes_retrans, retrans);
}

/* Writes the fields of a record that change. */
static __always_inline void publish_state(struct sock *sk, struct cubic_flow_info *info)
{
	const struct cubic_flow *flow = &socket_of(sk)->flow;
	const struct tcp_sock *tp = tcp_sk(sk);
	bool reducing = cubic_recovering(flow);

	info->phase = cubic_shown_phase(flow);
	info->updated_us = tp->tcp_mstamp;
	info->bytes_acked = tp->bytes_acked;
	/* In recovery the kernel's own window is a send quota that changes with every ACK. */
	info->cwnd = reducing ? fp_whole(flow->cwnd) : tp->snd_cwnd;
	info->ssthresh = tp->snd_ssthresh;
	info->srtt_us = tcp_srtt_us(tp);
	info->min_rtt_us = tcp_min_rtt_us(tp);
	info->mss = tp->mss_cache;
	info->retransmits = tp->total_retrans;
	info->app_limited = !reducing && !tcp_window_limited(tp);
	info->subflows = flow->subflows;
	info->bytes_retrans = tp->bytes_retrans;
	info->delivery_rate = tcp_delivery_rate(tp);
	info->outcomes = socket_of(sk)->outcomes;
	info->paced = sk->sk_pacing_status != SK_PACING_NONE;
	if (flow->starting) {
		info->w_max = info->w_est = info->k_ms = info->t_ms = 0;
		return;
	}
	info->w_max = fp_round(flow->epoch.w_max);
	info->w_est = fp_whole(flow->epoch.w_est);
	info->k_ms = (__u64)flow->epoch.k_ticks * CUBIC_US_PER_MS >> CURVE_TICK_SHIFT;
	info->t_ms = cubic_min(flow->epoch.t_us / CUBIC_US_PER_MS, ~0U);
}

static __always_inline void publish_counts(struct cubic_flow_info *info,
					   const struct cubic_history *history)
{
	info->congestion_events = history ? history->congestion_events : 0;
	info->timeouts = history ? history->timeouts : 0;
	info->undos = history ? history->undos : 0;
}

/* Writes a whole record. */
static __noinline void publish_describe(struct sock *sk, struct cubic_flow_info *info)
{
	tcp_addresses(sk, (__be32 *)info->src, (__be32 *)info->dst);
	info->sport = sk->__sk_common.skc_num;
	info->dport = bpf_ntohs(sk->__sk_common.skc_dport);
	info->netns = tcp_netns(sk);
	info->mptcp_token = socket_mptcp_token(sk);
	info->cgroup_id = tcp_cgroup_id(sk);
	info->reserved = 0;
	publish_counts(info, history_find(sk));
	publish_state(sk, info);
}

/* Adds the flow to cubic_flows. Returns false if there is no room. */
static __noinline bool publish_list(struct sock *sk)
{
	struct cubic_flow_info info;
	__u64 id = socket_of(sk)->id;

	publish_describe(sk, &info);
	return !bpf_map_update_elem(&cubic_flows, &id, &info, BPF_NOEXIST);
}

/* Gives a new flow its id, which is this CPU's number under its count of flows, and lists it. */
static __always_inline void publish_open(struct sock *sk)
{
	struct cubic_totals *totals = publish_totals();

	if (!totals)
		return;
	socket_of(sk)->id = (__sync_fetch_and_add(&totals->flows_opened, 1) + 1) << 16 |
			    bpf_get_smp_processor_id();
	socket_of(sk)->shown = publish_list(sk);
	if (!socket_of(sk)->shown)
		__sync_fetch_and_add(&totals->flows_unlisted, 1);
}

static __always_inline void publish_close(struct sock *sk)
{
	__u64 id = socket_of(sk)->id;

	if (!socket_of(sk)->shown || cubic_recovering(&socket_of(sk)->flow))
		publish_traffic(sk, bpf_map_lookup_elem(&cubic_flows, &id));
	publish_rtt(sk);
	bpf_map_delete_elem(&cubic_flows, &id);
	PUBLISH_COUNT(flows_closed);
}

/*
 * Rewrites the record, with the flow's counts if its history is given. A flow that found the map
 * full tries again.
 */
static __noinline void publish_refresh(struct sock *sk, const struct cubic_history *history)
{
	__u64 id = socket_of(sk)->id;
	struct cubic_flow_info *info = bpf_map_lookup_elem(&cubic_flows, &id);

	if (!info && !publish_list(sk))
		return;
	socket_of(sk)->shown = true;
	publish_traffic(sk, info);
	if (info)
		publish_state(sk, info);
	if (info && history)
		publish_counts(info, history);
}

static __noinline void publish_send(struct sock *sk, enum cubic_event_type type, __u32 cwnd_before)
{
	__u32 port = listener.port;
	struct cubic_event *event;

	if (type == CUBIC_EVENT_ROUND && !listener.rounds)
		return;
	if (port && port != sk->__sk_common.skc_num && port != bpf_ntohs(sk->__sk_common.skc_dport))
		return;
	event = bpf_ringbuf_reserve(&cubic_events, sizeof(*event), 0);
	if (!event) {
		PUBLISH_COUNT(events_dropped);
		return;
	}
	event->flow_id = socket_of(sk)->id;
	event->type = type;
	event->cwnd_before = cwnd_before;
	publish_describe(sk, &event->flow);
	bpf_ringbuf_submit(event, 0);
}

/* Sends an event if somebody listens; otherwise it costs one comparison. */
static __always_inline void publish_event(struct sock *sk, enum cubic_event_type type,
					  __u32 cwnd_before)
{
	if (tcp_sk(sk)->tcp_mstamp < listener.until_us)
		publish_send(sk, type, cwnd_before);
}

/* Counts the end of the first slow start, if it has come. */
static __noinline void publish_exit(struct sock *sk)
{
	struct cubic_socket *socket = socket_of(sk);
	__u64 cause = socket->flow.exit;

	if (socket->flow.starting || socket->exit_counted)
		return;
	socket->exit_counted = true;
	if (cause != CUBIC_EXIT_NONE && cause < CUBIC_EXITS)
		PUBLISH_COUNT(slow_start_exits[cause]);
}

/* Counts and announces an event's outcomes. */
static __noinline void publish_outcomes(struct sock *sk, __u32 outcomes, __u32 cwnd_before)
{
	socket_of(sk)->outcomes |= outcomes;
	for (int outcome = 0; outcome < CUBIC_OUTCOMES; outcome++) {
		if (!(outcomes & 1U << outcome))
			continue;
		PUBLISH_COUNT(outcomes[outcome]);
		publish_event(sk, CUBIC_EVENT_RESUMED + outcome, cwnd_before);
	}
}

#endif
