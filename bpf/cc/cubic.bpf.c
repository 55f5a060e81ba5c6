// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * The struct_ops callbacks: they turn a tcp_sock into events for the algorithm in include/, and
 * write its answers back. Using cong_avoid, and not cong_control, leaves PRR and the pacing rate
 * to the kernel. Each callback costs about 2% of a fast transfer, so an ACK has only one.
 */
#include "ack.h"
#include "congestion.h"

#include <bpf/bpf_tracing.h>

/* BPF_PROG passes every callback a `ctx` that it has no use for. */
#pragma clang diagnostic ignored "-Wunused-parameter"

char LICENSE[] SEC("license") = "Dual BSD/GPL";

/* A lost SYN is no event of the flow's: the kernel sets the window afresh once it is connected. */
static __always_inline bool is_running(struct sock *sk)
{
	return is_open(sk) && sk->__sk_common.skc_state != TCP_SYN_SENT;
}

SEC("struct_ops/cubic_ack")
void BPF_PROG(cubic_ack, struct sock *sk, __u32 seq, __u32 acked)
{
	if (is_running(sk) && acked)
		on_ack(sk, acked);
}

static __always_inline void on_tx_start(struct sock *sk)
{
	if (is_running(sk) && !tcp_sk(sk)->packets_out)
		on_send(sk);
}

/*
 * Linux 7.1 moved this event to a callback of its own. libbpf refuses an object that names a
 * callback which the kernel lacks, so there is an object for each way.
 */
SEC("struct_ops/cubic_send")
#ifdef CUBIC_LINUX_7_1
void BPF_PROG(cubic_send, struct sock *sk)
{
	on_tx_start(sk);
}
#else
void BPF_PROG(cubic_send, struct sock *sk, enum tcp_ca_event event)
{
	if (bpf_core_enum_value_exists(enum tcp_ca_event, CA_EVENT_TX_START) &&
	    event == bpf_core_enum_value(enum tcp_ca_event, CA_EVENT_TX_START))
		on_tx_start(sk);
}
#endif

SEC("struct_ops/cubic_state")
void BPF_PROG(cubic_state, struct sock *sk, __u8 state)
{
	if (is_running(sk))
		on_state(sk, state);
}

/*
 * The cause is not known yet, so cubic_state(), which always comes next, makes the decrease and
 * overwrites this answer. It stands only for a lost SYN, until the kernel resets it.
 */
SEC("struct_ops/cubic_ssthresh")
__u32 BPF_PROG(cubic_ssthresh, struct sock *sk)
{
	socket_of(sk)->reducing = is_running(sk);
	return cubic_max(tcp_sk(sk)->snd_cwnd / 2, CUBIC_MIN_SSTHRESH);
}

SEC("struct_ops/cubic_undo_cwnd")
__u32 BPF_PROG(cubic_undo_cwnd, struct sock *sk)
{
	return on_undo(sk);
}

SEC("struct_ops/cubic_open")
void BPF_PROG(cubic_open, struct sock *sk)
{
	struct cubic_socket *socket = socket_of(sk);
	struct tcp_sock *tp = tcp_sk(sk);
	struct cubic_window window = {.cwnd = tp->snd_cwnd, .ssthresh = tp->snd_ssthresh};
	struct cubic_params params;

	socket->refreshed = tp->tcp_mstamp >> REFRESH_TICK_SHIFT;
	socket->delivered_ce = tp->delivered_ce;
	socket->last_srtt = tp->srtt_us;
	cubic_init(&socket->flow, window);
	if (tcp_min_rtt_us(tp) >= PACING_MIN_RTT_US) {
		tuning_read(&params);
		crowds_on_open(sk, &params);
	}
	if (!is_open(sk))
		publish_open(sk);
}

SEC("struct_ops/cubic_close")
void BPF_PROG(cubic_close, struct sock *sk)
{
	struct cubic_socket *socket = socket_of(sk);
	struct cubic_params params;

	if (!is_open(sk))
		return;
	if (socket->unsaved || socket->borrowed) {
		tuning_read(&params);
		peers_save(sk, &params);
	}
	pace_set(sk, false);
	if (socket->coupled)
		multipath_leave(sk);
	history_drop(sk);
	publish_close(sk);
	/* The next algorithm must not inherit ECN's passing ssthresh of 1. */
	if (tcp_sk(sk)->snd_ssthresh < CUBIC_MIN_SSTHRESH)
		tcp_sk(sk)->snd_ssthresh = CUBIC_MIN_SSTHRESH;
	*socket = (struct cubic_socket){0};
}

SEC(".struct_ops")
struct tcp_congestion_ops cubic9438 = {
	.init = (void *)cubic_open,
	.release = (void *)cubic_close,
#ifdef CUBIC_LINUX_7_1
	.cwnd_event_tx_start = (void *)cubic_send,
#else
	.cwnd_event = (void *)cubic_send,
#endif
	.cong_avoid = (void *)cubic_ack,
	.ssthresh = (void *)cubic_ssthresh,
	.set_state = (void *)cubic_state,
	.undo_cwnd = (void *)cubic_undo_cwnd,
	.flags = TCP_CONG_NON_RESTRICTED,
	.name = CUBIC_DEFAULT_NAME,
};
