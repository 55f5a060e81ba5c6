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

#include "../wire/mix.h"

/* Longer than any packet without data. */
#define DATA_PACKET_BYTES 128
/* A header with timestamps and nothing else, so no SACK block. */
#define PLAIN_HEADER_WORDS 8
/* A connection that shares its slot with another merely has its ACKs thinned less. */
#define SLOTS 4096

const volatile __u64 seed;
const volatile __u64 loss_threshold; /* the probability, times 2^64 */
const volatile __u32 loss_every;
const volatile __u32 stretch_bytes;

__u64 data_packets;

struct connection {
	__u32 ports;
	__u32 last_sent;  /* the sequence number of the newest data at the bottleneck */
	__u32 last_acked; /* by the last ACK that was let through */
};

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, SLOTS);
	__type(key, __u32);
	__type(value, struct connection);
} connections SEC(".maps");

/* At the receiver, behind the bottleneck, where offloaded bursts have been split. */
SEC("tc")
int lose_data(struct __sk_buff *skb)
{
	__u64 count;

	if (skb->len < DATA_PACKET_BYTES)
		return TC_ACT_OK;
	count = __sync_fetch_and_add(&data_packets, 1) + 1;
	if (loss_every)
		return count % loss_every ? TC_ACT_OK : TC_ACT_SHOT;
	return mix_bits(seed + count) < loss_threshold ? TC_ACT_SHOT : TC_ACT_OK;
}

static __always_inline struct connection *find(struct __sk_buff *skb, struct tcphdr *tcp)
{
	__u32 slot;

	if (bpf_skb_load_bytes(skb, ETH_HLEN + sizeof(struct iphdr), tcp, sizeof(*tcp)))
		return NULL;
	slot = bpf_ntohs(tcp->source ^ tcp->dest) % SLOTS;
	return bpf_map_lookup_elem(&connections, &slot);
}

/* At the router, ahead of the bottleneck. */
SEC("tc")
int note_data(struct __sk_buff *skb)
{
	struct tcphdr tcp;
	struct connection *connection = find(skb, &tcp);

	if (connection && skb->len >= DATA_PACKET_BYTES) {
		connection->ports = (__u32)tcp.source << 16 | tcp.dest;
		/* The last byte, or close to it: the packet may be a burst of many segments. */
		connection->last_sent = bpf_ntohl(tcp.seq) + skb->len - DATA_PACKET_BYTES;
	}
	return TC_ACT_OK;
}

/*
 * At the router, on the way back. Like a receiver that merges packets, it withholds an ACK only
 * while more data is about to arrive, and never one that reports loss or congestion.
 */
SEC("tc")
int thin_acks(struct __sk_buff *skb)
{
	struct tcphdr tcp;
	struct connection *connection = find(skb, &tcp);
	__u32 acked;

	if (!connection || connection->ports != ((__u32)tcp.dest << 16 | tcp.source))
		return TC_ACT_UNSPEC; /* on to the other path's filter */
	acked = bpf_ntohl(tcp.ack_seq);
	if (tcp.doff == PLAIN_HEADER_WORDS && !tcp.fin && !tcp.rst && !tcp.ece &&
	    (__s32)(connection->last_sent - acked) > 0 &&
	    acked - connection->last_acked < stretch_bytes)
		return TC_ACT_SHOT;
	connection->last_acked = acked;
	return TC_ACT_OK;
}

char LICENSE[] SEC("license") = "Dual BSD/GPL";
