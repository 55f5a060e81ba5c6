// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * The two faults of a path that no qdisc offers on every kernel: loss that follows a seed or a
 * count, and stretch ACKs. The lab's own packets are all IPv4 without options.
 */
#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/ip.h>
#include <linux/pkt_cls.h>
#include <linux/tcp.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#define ntohs bpf_ntohs
#define ntohl bpf_ntohl

#include "../../wire/mix.h"
#include "stretch.h"

const volatile __u64 seed;
const volatile __u64 loss_threshold; /* the probability, times 2^64 */
const volatile __u32 loss_every;
const volatile __u32 stretch_bytes;

__u64 data_packets;

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, STRETCH_SLOTS);
	__type(key, __u32);
	__type(value, struct stretch);
} connections SEC(".maps");

/* At the receiver, behind the bottleneck, where offloaded bursts have been split. */
SEC("tc")
int lose_data(struct __sk_buff *skb)
{
	__u64 count;

	if (skb->len < DATA_FRAME_BYTES)
		return TC_ACT_OK;
	count = __sync_fetch_and_add(&data_packets, 1) + 1;
	if (loss_every)
		return count % loss_every ? TC_ACT_OK : TC_ACT_SHOT;
	return mix_bits(seed + count) < loss_threshold ? TC_ACT_SHOT : TC_ACT_OK;
}

static __always_inline struct stretch *find(struct __sk_buff *skb, struct tcphdr *tcp)
{
	__u32 slot;

	if (bpf_skb_load_bytes(skb, ETH_HLEN + sizeof(struct iphdr), tcp, sizeof(*tcp)))
		return NULL;
	slot = stretch_slot(tcp);
	return bpf_map_lookup_elem(&connections, &slot);
}

/* At the router, ahead of the bottleneck. */
SEC("tc")
int note_data(struct __sk_buff *skb)
{
	struct tcphdr tcp;
	struct stretch *slot = find(skb, &tcp);

	if (slot)
		stretch_note(slot, &tcp, skb->len);
	return TC_ACT_OK;
}

/* At the router, on the way back. */
SEC("tc")
int thin_acks(struct __sk_buff *skb)
{
	struct tcphdr tcp;
	struct stretch *slot = find(skb, &tcp);

	if (!slot || !stretch_owns(slot, &tcp))
		return TC_ACT_UNSPEC; /* on to the other path's filter */
	return stretch_withholds(slot, &tcp, stretch_bytes) ? TC_ACT_SHOT : TC_ACT_OK;
}

char LICENSE[] SEC("license") = "Dual BSD/GPL";
