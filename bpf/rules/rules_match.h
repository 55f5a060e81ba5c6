/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Finding the rule or trial for a connection. */
#ifndef CUBIC_RULES_MATCH_H
#define CUBIC_RULES_MATCH_H

#include "abi/trial_maps.h"
#include "rules_cgroup.h"

#include <bpf/bpf_endian.h>

/* A new set of rules is written before the old one is removed. */
#define MAX_ENTRIES (2 * RULES_MAX + TRIALS_MAX + 1)

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, MAX_ENTRIES);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__type(key, struct rule_key);
	__type(value, struct rule_entry);
} cubic_entries SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_LPM_TRIE);
	__uint(max_entries, MAX_ENTRIES);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__type(key, struct rule_key);
	__type(value, struct rule_key);
} cubic_prefixes SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct rules_index);
} cubic_rule_bits SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, TRIALS_MAX);
	__type(key, __u32);
	__type(value, struct trial_terms);
} cubic_terms SEC(".maps");

struct search {
	struct rule_key key;
	__u16 own_port, peer_port; /* 0 if no entry has it */
	__u32 shapes;              /* of the entries of the cgroup that is being tried */
};

/* An IPv4 peer of an IPv6 socket is an IPv4 peer. */
static __always_inline void key_set_peer(struct rule_key *key, struct bpf_sock_ops *ops)
{
	__u32 *address = key->address;

	key->bits = RULE_KEY_BITS_FAMILY + 128;
	key->family = 4;
	address[0] = ops->remote_ip4;
	if (ops->family == AF_INET)
		return;
	address[0] = ops->remote_ip6[0];
	address[1] = ops->remote_ip6[1];
	address[2] = ops->remote_ip6[2];
	address[3] = ops->remote_ip6[3];
	if (!address[0] && !address[1] && address[2] == bpf_htonl(0xffff))
		address[0] = address[3];
	else
		key->family = 6;
}

static __always_inline __u16 if_indexed(const struct rules_index *index, __u16 port)
{
	return port * (index->ports[port / 8] >> port % 8 & 1);
}

/* The entry with the longest prefix among those of one kind, one cgroup and one port or none. */
static __always_inline struct rule_entry *entry_for_port(struct search *search, enum rule_kind kind,
							 bool has_port, __u16 port)
{
	struct rule_key *key = &search->key, *found = NULL, no_peer;

	key->kind = kind;
	key->port = port;
	if (search->shapes & rule_shape(kind, has_port, true))
		found = bpf_map_lookup_elem(&cubic_prefixes, key);
	if (found)
		return bpf_map_lookup_elem(&cubic_entries, found);
	if (!(search->shapes & rule_shape(kind, has_port, false)))
		return NULL;
	no_peer = (struct rule_key){RULE_KEY_BITS_NO_PEER, kind, port,
				    .cgroup = {key->cgroup[0], key->cgroup[1]}};
	return bpf_map_lookup_elem(&cubic_entries, &no_peer);
}

/* The entry of the highest rank among those of one kind and one cgroup. */
static __always_inline struct rule_entry *entry_of_kind(struct search *search, enum rule_kind kind)
{
	struct rule_entry *own = NULL, *peer = NULL;

	if (search->own_port)
		own = entry_for_port(search, kind, true, search->own_port);
	if (search->peer_port)
		peer = entry_for_port(search, kind, true, search->peer_port);
	if (peer)
		return own && own->rank >= peer->rank ? own : peer;
	return own ?: entry_for_port(search, kind, false, 0);
}

/* A trial takes its share of the connections, until its time is up. */
static __always_inline bool trial_takes(const struct rule_entry *trial)
{
	struct trial_terms *terms = bpf_map_lookup_elem(&cubic_terms, &trial->slot);

	if (trial->share < TRIAL_SHARE_ALL &&
	    bpf_get_prandom_u32() % TRIAL_SHARE_ALL >= trial->share)
		return false;
	if (!terms || !terms->ends_ns || bpf_ktime_get_boot_ns() < terms->ends_ns)
		return true;
	tally_count(terms->late, 1);
	return false;
}

/* The winner among the entries of one cgroup. A trial wins a tie, for its share. */
static __always_inline struct rule_entry *entry_at(struct search *search, __u64 path)
{
	struct rule_entry *trial, *rule;

	search->key.cgroup[0] = path;
	search->key.cgroup[1] = path >> 32;
	rule = entry_of_kind(search, RULE_ASSIGNS);
	trial = entry_of_kind(search, RULE_DEALS);
	if (trial && (!rule || trial->rank >= rule->rank) && trial_takes(trial))
		return trial;
	return rule;
}

/* The most specific entry that matches, or NULL. */
static __always_inline struct rule_entry *entry_for(struct bpf_sock_ops *ops,
						    const struct lineage *lineage)
{
	const struct rules_index *index = bpf_map_lookup_elem(&cubic_rule_bits, &(__u32){0});
	struct search search = {0};
	__u32 depths;

	if (!index)
		return NULL;
	depths = index->depths;
	search.own_port = if_indexed(index, ops->local_port);
	search.peer_port = if_indexed(index, bpf_ntohl(ops->remote_port));
	key_set_peer(&search.key, ops);
#pragma nounroll
	for (int depth = RULE_MAX_DEPTH; depth >= 0; depth--) {
		struct rule_entry *entry;
		__u64 path;

		if (!(depths >> depth & 1) || (__u64)depth > lineage->depth)
			continue;
		path = depth ? lineage->paths[depth - 1] : 0;
		search.shapes = index->shapes[path % RULES_INDEX_CGROUPS];
		entry = entry_at(&search, path);
		if (entry)
			return entry;
	}
	return NULL;
}

#endif
