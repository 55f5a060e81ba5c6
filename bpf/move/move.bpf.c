// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Gives open connections another algorithm. It is run on each TCP socket of one namespace. */
#include "abi/move.h"
#include "iterator.h"

#include <bpf/bpf_core_read.h>
#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#define MAX_ANCESTORS 64

char LICENSE[] SEC("license") = "Dual BSD/GPL";

struct move_order order;
struct move_claim claims[MOVE_MAX_CLAIMS];
struct move_counts counts;

/* The socket in hand. One thread runs the program, so this need not be on the stack. */
struct {
	__u64 cgroups[MAX_ANCESTORS]; /* its own and those above; 0 past the root */
	__u32 peer[4];
	__u16 family, own_port, peer_port;
	__u64 best; /* the highest strength of a claim so far */
} seen;

/* An IPv4 peer of an IPv6 socket is an IPv4 peer. */
static __always_inline void see_peer(const struct sock_common *common)
{
	if (bpf_core_field_exists(common->skc_v6_daddr) && common->skc_family == AF_INET6) {
#pragma unroll
		for (int i = 0; i < 4; i++)
			seen.peer[i] = common->skc_v6_daddr.in6_u.u6_addr32[i];
		seen.family = 6;
		if (seen.peer[0] || seen.peer[1] || seen.peer[2] != bpf_htonl(0xffff))
			return;
	}
	seen.peer[0] = common->skc_daddr;
	seen.family = 4;
}

static __always_inline void see_cgroups(const struct sock *sk)
{
	const struct cgroup_subsys_state *state = &sk->sk_cgrp_data.cgroup->self;
	int i;

	for (i = 0; state && i < MAX_ANCESTORS - 1; i++, state = state->parent)
		seen.cgroups[i] = state->cgroup->kn->id;
	seen.cgroups[i] = 0;
}

/* 0 if the claim is not for the socket. Between equals, that for its own port is the stronger. */
__noinline __u64 strength(__u64 index)
{
	const struct move_claim *claim;

	if (index >= MOVE_MAX_CLAIMS)
		return 0;
	claim = &claims[index];
	if (claim->port && claim->port != seen.own_port && claim->port != seen.peer_port)
		return 0;
	if (claim->family && claim->family != seen.family)
		return 0;
	for (int i = 0; i < 4; i++)
		if ((seen.peer[i] & claim->mask[i]) != claim->address[i])
			return 0;
	for (int i = 0; i < MAX_ANCESTORS && seen.cgroups[i]; i++)
		if (seen.cgroups[i] == claim->cgroup_id)
			return 2ULL * claim->rank + (claim->port == seen.own_port) + 1;
	return 0;
}

static long weigh(__u32 index, void *unused)
{
	__u64 found = strength(index);

	(void)unused;
	if (found > seen.best)
		seen.best = found;
	return 0;
}

/* The rule itself sees to a connection whose handshake is not over. */
static __always_inline bool first_claim_takes(const struct sock_common *common,
					      const struct sock *sk)
{
	__u8 state = common->skc_state;
	__u64 first;

	if (state == BPF_TCP_LISTEN || state == BPF_TCP_SYN_SENT)
		return false;
	seen.own_port = common->skc_num;
	seen.peer_port = bpf_ntohs(common->skc_dport);
	see_peer(common);
	see_cgroups(sk);
	seen.best = first = strength(0);
	if (!first)
		return false;
	bpf_loop(order.claim_count, weigh, NULL, 0);
	counts.outranked += seen.best > first;
	return seen.best == first;
}

static __always_inline bool has_algorithm(const struct sock_common *common,
					  const struct inet_connection_sock *icsk)
{
	/* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): libbpf's switch on the size */
	bool chosen = BPF_CORE_READ_BITFIELD(icsk, icsk_ca_setsockopt);

	/*
	 * A listener passes on only an algorithm that was chosen for it. Moving any other would
	 * count as such a choice, and keep rules and later defaults from its connections.
	 */
	if (common->skc_state == BPF_TCP_LISTEN && !chosen)
		return false;
#pragma unroll
	for (int i = 0; i < ALGORITHM_SIZE; i++)
		if (icsk->icsk_ca_ops->name[i] != order.from[i])
			return false;
	return true;
}

SEC("iter/tcp")
int cubic_move(struct bpf_iter__tcp *context)
{
	struct sock_common *common = context->sk_common;
	/* NULL for a request, and in TIME-WAIT. */
	void *tp = common ? bpf_skc_to_tcp_sock(common) : NULL;
	const struct inet_connection_sock *icsk = tp;
	const struct tcp_congestion_ops *before;

	if (!tp ||
	    !(order.claim_count ? first_claim_takes(common, tp) : has_algorithm(common, icsk)))
		return 0;
	before = icsk->icsk_ca_ops;
	if (bpf_setsockopt(tp, SOL_TCP, TCP_CONGESTION, order.to, sizeof(order.to)))
		counts.refused++;
	else if (icsk->icsk_ca_ops != before && common->skc_state != BPF_TCP_LISTEN)
		counts.moved++;
	return 0;
}
