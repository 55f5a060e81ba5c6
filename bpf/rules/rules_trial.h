/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Following a trial's connection to its end. It is the same for every algorithm. */
#ifndef CUBIC_RULES_TRIAL_H
#define CUBIC_RULES_TRIAL_H

#include "abi/trial_maps.h"
#include "sockops.h"

#include <bpf/bpf_core_read.h>
#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

/* As much as TLS and HTTP/2 need to say that they are closing. */
#define FAREWELL_BYTES 128

const volatile __u32 tick_us = 1;

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, TRIALS_MAX *TRIAL_MAX_ARMS);
	__type(key, __u32);
	__type(value, struct arm_tally);
} cubic_tallies SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_ARRAY);
	__uint(max_entries, TRIAL_SEATS);
	__type(key, __u32);
	__type(value, struct trial_member);
} cubic_seats SEC(".maps");

/* The kernel frees it with its socket. */
struct {
	__uint(type, BPF_MAP_TYPE_SK_STORAGE);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__type(key, int);
	__type(value, struct trial_member);
} cubic_members SEC(".maps");

/* The socket's record, or NULL. With `create` it gets one, unless memory is short. */
static __always_inline struct trial_member *member_of(struct bpf_sock_ops *ops, struct tcp_sock *tp,
						      bool create)
{
	__u64 cookie = bpf_get_socket_cookie(ops);
	struct trial_member *seat =
		bpf_map_lookup_elem(&cubic_seats, &(__u32){cookie % TRIAL_SEATS});

	if (seat && (create ? !__sync_val_compare_and_swap(&seat->cookie, 0, cookie)
			    : seat->cookie == cookie))
		return seat;
	return bpf_sk_storage_get(&cubic_members, tp, NULL,
				  create ? BPF_SK_STORAGE_GET_F_CREATE : 0);
}

/* The exchange keeps the next holder of a seat from seeing it free too soon. */
static __always_inline void member_release(struct trial_member *member)
{
	member->serial = 0;
	__sync_lock_test_and_set(&member->cookie, 0);
}

static __always_inline __u32 algorithm_key(struct tcp_sock *tp)
{
	return ((struct inet_connection_sock *)tp)->icsk_ca_ops->key;
}

/* Other programs have their own flags there. */
static __always_inline void ask_for(struct bpf_sock_ops *ops, __u32 flag)
{
	bpf_sock_ops_cb_flags_set(ops, ops->bpf_sock_ops_cb_flags | flag);
}

/* The connection has just been given the algorithm of its arm. */
static __always_inline void member_begin(struct trial_member *member, struct bpf_sock_ops *ops,
					 struct tcp_sock *tp, __u64 serial, __u32 tally)
{
	member->serial = serial;
	member->tally = tally;
	member->algorithm = algorithm_key(tp);
	member->acked_before = tp->bytes_acked;
	member->settled = false;
	member->has_fin = false;
	ask_for(ops, BPF_SOCK_OPS_STATE_CB_FLAG);
}

/* Stops its clock: now, or if what is in flight does not count, at the last delivery. */
static __always_inline void member_settle(struct trial_member *member, struct bpf_sock_ops *ops,
					  struct tcp_sock *tp, bool at_last_delivery)
{
	__u32 ticks = tp->chrono_stat[0] + tp->chrono_stat[1] + tp->chrono_stat[2];
	__u64 vain = 0;

	/* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): libbpf's switch on the size */
	if (BPF_CORE_READ_BITFIELD(tp, chrono_type))
		ticks += (__u32)bpf_jiffies64() - tp->chrono_start;
	if (at_last_delivery) {
		__s64 since_us = bpf_ktime_get_ns() / 1000 - tp->delivered_mstamp;

		vain = since_us > 0 ? ((__u64)since_us + tick_us / 2) / tick_us : 0;
	}
	member->busy_ticks = ticks > vain ? ticks - vain : 0;
	member->srtt_us = ops->srtt_us >> 3;
	member->settled = true;
}

/*
 * A FIN is about to be queued. Nobody waits for it, or for a farewell just before it. If it has no
 * data to travel with, the ACKs are watched for that of the last byte.
 */
static __always_inline void member_finishing(struct trial_member *member, struct bpf_sock_ops *ops,
					     struct tcp_sock *tp)
{
	__u32 unacked = tp->write_seq - tp->snd_una;
	bool has_served = tp->bytes_acked - member->acked_before > FAREWELL_BYTES;

	member->has_fin = true;
	if (!unacked || (unacked <= FAREWELL_BYTES && has_served))
		member_settle(member, ops, tp, unacked);
	else if (tp->snd_nxt == tp->write_seq)
		ask_for(ops, BPF_SOCK_OPS_PARSE_ALL_HDR_OPT_CB_FLAG);
}

/* A segment has come, and the kernel has yet to act on it. */
static __always_inline void member_hears(struct trial_member *member, struct bpf_sock_ops *ops,
					 struct tcp_sock *tp)
{
	const __be32 *header = ops->skb_data, *ack = header + 2;

	if (!member->has_fin || member->settled || (const void *)(ack + 1) > ops->skb_data_end)
		return;
	if (tp->write_seq - bpf_ntohl(*ack) <= 1)
		member_settle(member, ops, tp, false);
}

static __always_inline void member_count(struct trial_member *member, struct bpf_sock_ops *ops,
					 struct tcp_sock *tp)
{
	struct arm_tally *arm = bpf_map_lookup_elem(&cubic_tallies, &member->tally);
	__u32 unacked = tp->write_seq - tp->snd_una;
	__s64 bytes = tp->bytes_acked - member->acked_before - (member->has_fin && !unacked);

	if (!arm || arm->serial != member->serial)
		return;
	if (algorithm_key(tp) != member->algorithm) {
		tally_count(arm->switched, 1);
		return;
	}
	if (unacked > member->has_fin && !member->settled)
		tally_count(arm->unfinished, 1);
	if (bytes <= 0) {
		tally_count(arm->empty, 1);
		return;
	}
	if (!member->settled)
		member_settle(member, ops, tp, unacked);

	struct trial_sample sample = {
		.bytes = bytes,
		.retransmitted_bytes = tp->bytes_retrans,
		.us[TRIAL_BUSY] = (__u64)member->busy_ticks * tick_us,
		.us[TRIAL_RTT] = member->srtt_us,
		.us[TRIAL_QUEUE] = tally_queue_us(member->srtt_us, ops->rtt_min),
	};

	tally_add(arm, &sample, tick_us);
}

#endif
