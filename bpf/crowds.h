/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What connections to the same peer tell each other about a shared link; see crowding.h. */
#ifndef CUBIC_CROWDS_H
#define CUBIC_CROWDS_H

#include "peers.h"

/* Flows write these without a lock. A lost update costs one of them a hint. */
struct cubic_crowd {
	__u64 warning_ends_us;
	__u64 opened_us; /* when the latest group of connections began to open */
	__u64 opened;    /* how many have, within half a round trip of that */
};

struct {
	__uint(type, BPF_MAP_TYPE_LRU_HASH);
	__uint(max_entries, CUBIC_MAX_PEERS);
	__type(key, struct cubic_peer_key);
	__type(value, struct cubic_crowd);
} cubic_crowds SEC(".maps");

/* The peer's entry, made if need be. It restrains the fast starts, so without them it is NULL. */
static __noinline struct cubic_crowd *crowds_get(struct sock *sk, const struct cubic_params *params)
{
	struct cubic_crowd *crowd, fresh = {0};
	struct cubic_peer_key key;

	if (!(params->rapid_start || params->resume) ||
	    !pacing_available(params, tcp_min_rtt_us(tcp_sk(sk))))
		return NULL;
	peers_key(sk, &key);
	crowd = bpf_map_lookup_elem(&cubic_crowds, &key);
	if (crowd)
		return crowd;
	bpf_map_update_elem(&cubic_crowds, &key, &fresh, BPF_NOEXIST);
	return bpf_map_lookup_elem(&cubic_crowds, &key);
}

static __always_inline void crowds_on_open(struct sock *sk, const struct cubic_params *params)
{
	struct cubic_crowd *crowd = crowds_get(sk, params);
	const struct tcp_sock *tp = tcp_sk(sk);

	if (!crowd)
		return;
	if (tp->tcp_mstamp > crowd->opened_us + tcp_min_rtt_us(tp) / 2) {
		crowd->opened_us = tp->tcp_mstamp;
		crowd->opened = 0;
	}
	crowd->opened++;
}

/* By a flow's first ACK, those that opened with it have been counted. */
static __always_inline void crowds_consult(struct sock *sk, const struct cubic_params *params)
{
	const struct cubic_crowd *crowd = crowds_get(sk, params);
	struct cubic_flow *flow = &socket_of(sk)->flow;

	if (!crowd)
		return;
	flow->warned = tcp_sk(sk)->tcp_mstamp < crowd->warning_ends_us;
	flow->siblings = cubic_min(fp_sub(crowd->opened, 1), CROWDING_MOST_SIBLINGS);
}

static __always_inline void crowds_warn(struct sock *sk, const struct cubic_params *params)
{
	struct cubic_crowd *crowd = crowds_get(sk, params);

	if (crowd)
		crowd->warning_ends_us = tcp_sk(sk)->tcp_mstamp + CROWDING_WARNING_US;
}

#endif
