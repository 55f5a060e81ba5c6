/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The memory of resume=on: one entry for each peer, lent to one connection at a time. */
#ifndef CUBIC_PEERS_H
#define CUBIC_PEERS_H

#include "socket.h"

struct {
	__uint(type, BPF_MAP_TYPE_LRU_HASH);
	__uint(max_entries, CUBIC_MAX_PEERS);
	__type(key, struct cubic_peer_key);
	__type(value, struct cubic_peer);
} cubic_peers SEC(".maps");

static __always_inline void peers_key(struct sock *sk, struct cubic_peer_key *key)
{
	__be32 own[4];

	*key = (struct cubic_peer_key){.prefix = 128};
	key->netns_cookie = tcp_netns_cookie(sk);
	tcp_addresses(sk, own, (__be32 *)key->address);
}

static __always_inline struct cubic_peer *peers_find(struct sock *sk, struct cubic_peer_key *key)
{
	peers_key(sk, key);
	return bpf_map_lookup_elem(&cubic_peers, key);
}

/* Borrows the peer's entry and returns the window to jump to, or 0. A flow asks only once. */
static __noinline __u32 peers_borrow(struct sock *sk, const struct cubic_params *params)
{
	struct cubic_socket *socket = socket_of(sk);
	const struct tcp_sock *tp = tcp_sk(sk);
	struct cubic_peer_key key;
	struct cubic_peer *peer = peers_find(sk, &key);
	__u32 jump;

	socket->asked = true;
	if (!peer)
		return 0;
	if (!resume_valid(peer, params, tp->tcp_mstamp, tcp_min_rtt_us(tp))) {
		bpf_map_delete_elem(&cubic_peers, &key);
		return 0;
	}
	jump = resume_jump_cwnd(&socket->flow, peer,
				cubic_min(tp->snd_ssthresh, tp->snd_cwnd_clamp));
	if (!jump || __sync_val_compare_and_swap(&peer->user, 0, socket->id))
		return 0;
	socket->borrowed = true;
	return jump;
}

/* Deletes the peer's entry: the path is not what it was. */
static __noinline void peers_discard(struct sock *sk)
{
	struct cubic_peer_key key;

	if (peers_find(sk, &key))
		bpf_map_delete_elem(&cubic_peers, &key);
	socket_of(sk)->borrowed = false;
}

/*
 * A flow has gone quiet or is closing: it gives the entry back, and saves what it has proved.
 * Without congestion a smaller figure says only that it had less to send, so a larger one stands.
 */
static __noinline void peers_save(struct sock *sk, const struct cubic_params *params)
{
	struct cubic_socket *socket = socket_of(sk);
	const struct tcp_sock *tp = tcp_sk(sk);
	struct cubic_peer fresh = {
		.saved_us = tp->tcp_mstamp,
		.rtt_us = tcp_min_rtt_us(tp),
		.netns = tcp_netns(sk),
	};
	struct cubic_peer_key key;
	struct cubic_peer *peer;

	if (socket->unsaved && !socket->retreated && params->resume &&
	    pacing_available(params, fresh.rtt_us))
		fresh.bytes = resume_proved(&socket->flow, fresh.rtt_us, tcp_srtt_us(tp));
	socket->unsaved = false;
	if (!fresh.bytes && !socket->borrowed)
		return;
	socket->borrowed = false;
	peer = peers_find(sk, &key);
	if (!peer) {
		if (fresh.bytes)
			bpf_map_update_elem(&cubic_peers, &key, &fresh, BPF_NOEXIST);
		return;
	}
	if (fresh.bytes && (fresh.bytes >= peer->bytes || socket->flow.filled ||
			    !resume_valid(peer, params, fresh.saved_us, fresh.rtt_us))) {
		peer->bytes = fresh.bytes;
		peer->rtt_us = fresh.rtt_us;
		peer->saved_us = fresh.saved_us;
	}
	__sync_val_compare_and_swap(&peer->user, socket->id, 0);
}

#endif
