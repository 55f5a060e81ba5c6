/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What connections tell each other about a shared link; see crowding.h and census.h. */
#ifndef CUBIC_CROWDS_H
#define CUBIC_CROWDS_H

#include "census.h"
#include "peers.h"

#define CROWDS_MAX_NAMESPACES 1024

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

struct {
	__uint(type, BPF_MAP_TYPE_LRU_HASH);
	__uint(max_entries, CROWDS_MAX_NAMESPACES);
	__type(key, __u64);
	__type(value, struct cubic_census);
} cubic_census SEC(".maps");

/* The census of the socket's network namespace, which has none until a crowd is found. */
static __always_inline struct cubic_census *crowds_census(struct sock *sk)
{
	__u64 cookie = tcp_netns_cookie(sk);

	return bpf_map_lookup_elem(&cubic_census, &cookie);
}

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
	__u64 now_us = tcp_sk(sk)->tcp_mstamp;
	const struct cubic_census *census;

	if (!crowd)
		return;
	census = crowds_census(sk);
	flow->warned = now_us < crowd->warning_ends_us || (census && census_warns(census, now_us));
	flow->siblings = cubic_min(fp_sub(crowd->opened, 1), CROWDING_MOST_SIBLINGS);
}

static __noinline void crowds_warn(struct sock *sk, const struct cubic_params *params)
{
	__u64 now_us = tcp_sk(sk)->tcp_mstamp, cookie = tcp_netns_cookie(sk);
	struct cubic_crowd *crowd = crowds_get(sk, params);
	struct cubic_census *census, fresh = {0};
	bool known;

	if (!crowd)
		return;
	known = now_us < crowd->warning_ends_us;
	crowd->warning_ends_us = now_us + CROWDING_WARNING_US;
	if (known)
		return;
	if (!crowds_census(sk))
		bpf_map_update_elem(&cubic_census, &cookie, &fresh, BPF_NOEXIST);
	census = crowds_census(sk);
	if (census)
		census_on_crowd(census, now_us);
}

static __noinline void crowds_clear(struct sock *sk)
{
	struct cubic_census *census = crowds_census(sk);

	if (census)
		census_on_clear(census);
}

#endif
