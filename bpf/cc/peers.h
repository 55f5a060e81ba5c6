/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The store of memory.h: an entry for each peer, for its network and for all peers together. */
#ifndef CUBIC_PEERS_H
#define CUBIC_PEERS_H

#include "step.h"

#define PEERS_LOCKS 64
/* Bits of an address: a peer's, and those of its network in IPv4 (as ::ffff:a.b.c) and IPv6. */
#define PEERS_WHOLE   128
#define PEERS_NETWORK 120
#define PEERS_SITE    48
/* A peer, its network, and all. */
#define PEERS_SCOPES 3

struct {
	__uint(type, BPF_MAP_TYPE_LRU_HASH);
	__uint(max_entries, CUBIC_MAX_PEERS);
	__type(key, struct cubic_peer_key);
	__type(value, struct cubic_peer);
} cubic_peers SEC(".maps");

/*
 * The map reuses an evicted entry's memory at once, so nothing is written in place: an entry is
 * copied out and replaced whole, under one of these. Whoever finds it taken goes without.
 */
struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, PEERS_LOCKS);
	__type(key, __u32);
	__type(value, __u64);
} cubic_locks SEC(".maps");

/* A flow's errand to the store. */
struct peers_errand {
	struct cubic_peer_key key;
	__u64 id;
	__u32 netns;
	bool resume; /* it wants the saved window, or has one to leave */
	bool teach;
};

static __noinline void peers_address(struct sock *sk, struct peers_errand *errand)
{
	tcp_addresses(sk, (__be32 *)errand->key.local, (__be32 *)errand->key.address);
	errand->key.netns_cookie = tcp_netns_cookie(sk);
	errand->key.device = sk->__sk_common.skc_bound_dev_if;
	errand->key.prefix = PEERS_WHOLE;
	errand->id = socket_of(sk)->id;
	errand->netns = socket_of(sk)->netns;
}

static __always_inline void peers_widen(struct cubic_peer_key *key)
{
	__be32 *words = (__be32 *)key->address;

	if (key->prefix != PEERS_WHOLE) {
		words[0] = words[1] = words[2] = words[3] = 0;
		key->prefix = 0;
	} else if (!words[0] && !words[1] && words[2] == bpf_htonl(0xffff)) {
		words[3] &= bpf_htonl(0xffffff00);
		key->prefix = PEERS_NETWORK;
	} else {
		words[1] &= bpf_htonl(0xffff0000);
		words[2] = words[3] = 0;
		key->prefix = PEERS_SITE;
	}
}

static __always_inline __u64 *peers_lock(const struct cubic_peer_key *key)
{
	__u32 index = (key->address[15] ^ key->address[14] ^ key->address[5]) % PEERS_LOCKS;
	__u64 *lock = bpf_map_lookup_elem(&cubic_locks, &index);

	return lock && !__sync_lock_test_and_set(lock, 1) ? lock : NULL;
}

/* Stores an entry, and lets go of its lock. Linux 6.1 takes a key only from the stack. */
static __noinline void peers_replace(const struct peers_errand *errand,
				     const struct cubic_peer *entry, __u64 *lock)
{
	struct cubic_peer_key key = errand->key;

	bpf_map_update_elem(&cubic_peers, &key, entry, BPF_ANY);
	__sync_lock_test_and_set(lock, 0);
}

/* Copies what an entry still holds; it is blank if there is none, or it was evicted meanwhile. */
__noinline int peers_read(const struct peers_errand *errand, const struct step *step,
			  struct cubic_peer *entry)
{
	CUBIC_GIVEN(errand && step && entry);
	struct cubic_peer_key key = errand->key;
	const struct cubic_peer *found;

	found = bpf_map_lookup_elem(&cubic_peers, &key);
	if (found)
		*entry = *found;
	if (!found || found != bpf_map_lookup_elem(&cubic_peers, &key))
		*entry = (struct cubic_peer){.netns = errand->netns};
	memory_age(entry, &step->params, &step->tcp);
	return 0;
}

/* Advises a flow that is about to leap, and lends it the saved window if that is a gain. */
__noinline int peers_advise(struct peers_errand *errand, const struct step *step,
			    const struct flow *flow, struct memory_advice *advice)
{
	CUBIC_GIVEN(errand && step && flow && advice);
	struct cubic_peer entry = {0};
	__u64 *lock;
	bool first;

	lock = peers_lock(&errand->key);
	first = first_due(flow, &step->params, &step->tcp);
	peers_read(errand, step, &entry);
	advice->first_flight = first ? memory_first_flight(&entry, false) : 0;
	advice->sharers =
		first || flow_paused(flow, &step->tcp) ? memory_share(&entry, &step->tcp) : 1;
	if (lock) {
		__u32 jump = memory_jump(&entry, &step->tcp);

		if (errand->resume && resume_gains(flow, jump, advice->first_flight)) {
			advice->jump = jump;
			entry.user = errand->id;
		}
		peers_replace(errand, &entry, lock);
	}
	for (int scope = 1; scope < PEERS_SCOPES && first && !advice->first_flight; scope++) {
		peers_widen(&errand->key);
		peers_read(errand, step, &entry);
		advice->first_flight = memory_first_flight(&entry, true);
	}
	if (!advice->first_flight)
		advice->first_flight = MEMORY_BOLD_FLIGHT;
	advice->wary = advice->first_flight < MEMORY_WARY;
	return 0;
}

/* Writes a flow's lessons into one entry. Returns whether the next wider one needs them. */
__noinline int peers_write(const struct peers_errand *errand, const struct step *step,
			   const struct flow *flow)
{
	CUBIC_GIVEN(errand && step && flow);
	struct cubic_peer entry = {0};
	__u64 *lock;
	bool news;

	lock = peers_lock(&errand->key);
	if (!lock)
		return false;
	peers_read(errand, step, &entry);
	news = errand->teach && memory_learn(&entry, &step->tcp, flow->lesson.fits,
					     flow->lesson.wary, errand->key.prefix != PEERS_WHOLE);
	if (errand->resume) {
		memory_save(&entry, &step->tcp, resume_observed(flow, &step->tcp),
			    flow->state != FLOW_STARTING || flow->lesson.retreated);
		if (entry.user == errand->id)
			entry.user = 0;
	}
	peers_replace(errand, &entry, lock);
	return news;
}

/*
 * Leaves what a flow has learned: how its first flight fared and, if it is `done` sending for now,
 * its window.
 */
static __noinline void peers_leave(struct sock *sk, const struct flow *flow,
				   const struct step *step, bool done)
{
	struct cubic_socket *socket = socket_of(sk);
	struct peers_errand errand = {
		.resume = done && (socket->borrowed || (socket->unsaved && step->params.resume)),
		/* The rest of start-up may yet show that the link is shared. */
		.teach = flow->lesson.fits && !socket->taught &&
			 (done || flow->state == FLOW_AVOIDING ||
			  flow->lesson.verdict != CUBIC_VERDICT_CLEAN),
	};

	socket->taught |= errand.teach;
	if (flow->lesson.fits && !socket->counted) {
		socket->counted = true;
		totals_first_flight(flow->lesson.first_flight, flow->lesson.verdict);
	}
	if (done)
		socket->unsaved = socket->borrowed = false;
	if (!(errand.resume || errand.teach) || step->tcp.min_rtt_us < PACING_MIN_RTT_US)
		return;
	peers_address(sk, &errand);
	for (int scope = 1; peers_write(&errand, step, flow) && scope < PEERS_SCOPES; scope++) {
		errand.resume = false;
		peers_widen(&errand.key);
	}
}

#endif
