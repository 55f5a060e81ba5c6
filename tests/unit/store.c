// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "store.h"

#include "check.h"

#include <arpa/inet.h>
#include <string.h>

/* What peers.h takes from step.h, the kernel and libbpf. */
#define CUBIC_STEP_H
#define SEC(name)
#define __uint(name, value) int name
#define __type(name, type)  type *name
#define __noinline
#define bpf_htonl                          htonl
#define BPF_ANY                            0
#define socket_of(sk)                      ((sk)->visitor)
#define tcp_netns_cookie(sk)               1
#define totals_first_flight(size, verdict) ((void)0)
#define cubic_socket                       visitor

struct sock {
	struct {
		int skc_bound_dev_if;
	} __sk_common;
	struct visitor *visitor;
};

struct step {
	struct sender_state tcp;
	struct cubic_params params;
};

static void tcp_addresses(const struct sock *sk, __be32 local[4], __be32 peer[4])
{
	memcpy(local, sk->visitor->local, sizeof(sk->visitor->local));
	memcpy(peer, sk->visitor->peer, sizeof(sk->visitor->peer));
}

static void *bpf_map_lookup_elem(const void *map, const void *key);
static void bpf_map_update_elem(const void *map, const void *key, const void *value, int flags);

#include "../../bpf/cc/peers.h"

static struct {
	struct cubic_peer_key key;
	struct cubic_peer value;
} entries[1024];
static size_t entry_count;
static __u64 locks[PEERS_LOCKS];

static void *bpf_map_lookup_elem(const void *map, const void *key)
{
	if (map == &cubic_locks)
		return &locks[*(const __u32 *)key];
	for (size_t i = 0; i < entry_count; i++)
		if (!memcmp(&entries[i].key, key, sizeof(entries[i].key)))
			return &entries[i].value;
	return NULL;
}

static void bpf_map_update_elem(const void *map, const void *key, const void *value,
				int flags __attribute__((unused)))
{
	if (!bpf_map_lookup_elem(map, key)) {
		assert_true(entry_count < COUNT_OF(entries));
		entries[entry_count++].key = *(const struct cubic_peer_key *)key;
	}
	memcpy(bpf_map_lookup_elem(map, key), value, sizeof(struct cubic_peer));
}

static void parse_address(const char *text, __be32 address[4])
{
	if (inet_pton(AF_INET6, text, address) == 1)
		return;
	address[2] = htonl(0xffff);
	assert_int_equal(inet_pton(AF_INET, text, &address[3]), 1);
}

struct visitor store_visitor(const char *local, const char *peer)
{
	static __u64 last_id;
	struct visitor visitor = {.id = ++last_id};

	parse_address(local, visitor.local);
	parse_address(peer, visitor.peer);
	return visitor;
}

void store_flush(void)
{
	entry_count = 0;
	store_contend(false);
}

void store_contend(bool taken)
{
	for (size_t i = 0; i < COUNT_OF(locks); i++)
		locks[i] = taken;
}

struct cubic_peer store_entry(struct visitor *visitor)
{
	struct peers_errand errand = {0};
	const struct cubic_peer *entry;

	peers_address(&(struct sock){.visitor = visitor}, &errand);
	entry = bpf_map_lookup_elem(&cubic_peers, &errand.key);
	return entry ? *entry : (struct cubic_peer){0};
}

struct memory_advice store_advise(struct visitor *visitor, const struct flow *flow,
				  const struct cubic_params *params, const struct sender_state *tcp,
				  bool resume)
{
	struct peers_errand errand = {.resume = resume};
	struct memory_advice advice = {0};

	visitor->asked |= resume;
	if (!visitor->id)
		return (struct memory_advice){.first_flight = MEMORY_BOLD_FLIGHT, .sharers = 1};
	peers_address(&(struct sock){.visitor = visitor}, &errand);
	peers_advise(&errand, &(struct step){*tcp, *params}, flow, &advice);
	visitor->borrowed |= advice.jump != 0;
	return advice;
}

void store_leave(struct visitor *visitor, const struct flow *flow,
		 const struct cubic_params *params, const struct sender_state *tcp, bool done)
{
	if (visitor->id)
		peers_leave(&(struct sock){.visitor = visitor}, flow, &(struct step){*tcp, *params},
			    done);
}
