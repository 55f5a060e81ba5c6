/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * A profile with the maps of an earlier LAYOUT. It shares no header with today's controller, and
 * its maps must not change. Its window stays as it is, and its records hold figures that the tests
 * know.
 */
#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>

char LICENSE[] SEC("license") = "Dual BSD/GPL";

const volatile struct {
	__u32 magic, layout;
	char version[24];
#if LAYOUT >= 2
	__u32 no_probe_read;
#endif
} identity SEC(".rodata.cubic") = {.magic = 0x39343338, .layout = LAYOUT, .version = RELEASE};

/* The second slot is in force. Its additions are those of preset=rfc9438, but for the policer. */
struct {
	__u32 generation;
	struct {
		__u32 max_ssthresh;
		__u16 decimals[5]; /* beta, beta_ecn, c, alpha, w_max_scale */
		__u8 choices[6];   /* fast_convergence to multipath */
#if LAYOUT >= 2
		__u8 additions[6]; /* pacing to policer */
		__u16 resume_lifetime;
		__u8 round_down;
#endif
	} slots[2];
} tuning SEC(".data.tuning") = {
	.generation = 1,
	.slots[1].max_ssthresh = 77,
	.slots[1].decimals = {800, 850, 2000, 529, 1250},
	.slots[1].choices = {0, 0, 1, 3, 2, 1},
#if LAYOUT >= 2
	.slots[1].additions = {0, 0, 0, 0, 0, 1},
	.slots[1].resume_lifetime = 333,
#endif
};

struct {
	__u64 until_us;
	__u32 rounds, port;
} listener SEC(".data.listener");

struct record {
	__u32 addresses[8];
	__u16 sport, dport;
	__u32 netns, mptcp_token, phase;
	__u64 updated_us, bytes_acked;
	__u32 cwnd, ssthresh_to_timeouts[11], undos;
	__u8 app_limited, subflows, reserved[2];
#if LAYOUT >= 2
	__u64 bytes_retrans, delivery_rate, cgroup_id;
	__u32 outcomes, paced;
#endif
};

struct counters {
	__u64 opened, closed, unlisted_to_dropped[6], exits[8];
#if LAYOUT >= 2
	__u64 outcomes[5], bytes_acked, bytes_retrans, rtt_sum_us, rtt_counts[16];
#endif
};

#if LAYOUT >= 2
struct peer_key {
	__u64 netns_cookie;
	__u8 address[16];
};

struct peer {
	__u64 user, saved_us;
	__u32 bytes, rtt_us, netns, reserved;
};

struct {
	__uint(type, BPF_MAP_TYPE_LRU_HASH);
	__uint(max_entries, 1024);
	__type(key, struct peer_key);
	__type(value, struct peer);
} cubic_peers SEC(".maps");
#endif

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, 321);
	__type(key, __u64);
	__type(value, struct record);
} cubic_flows SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct counters);
} cubic_totals SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, 65536);
} cubic_events SEC(".maps");

static __always_inline void describe(struct record *record)
{
	__builtin_memset(record, 0, sizeof(*record));
	record->dport = 443;
	record->phase = 6;
	record->updated_us = bpf_ktime_get_ns() / 1000;
	record->cwnd = 42;
	record->undos = 7;
	record->subflows = 1;
#if LAYOUT >= 2
	record->paced = 1;
#endif
}

/* A callback's first argument is its socket, whose address serves as the flow's id. */
SEC("struct_ops/sample_open")
void sample_open(const __u64 *arguments)
{
	__u32 zero = 0;
	struct counters *counters = bpf_map_lookup_elem(&cubic_totals, &zero);
	__u64 id = arguments[0];
	struct record record;

	describe(&record);
	if (!counters || !identity.magic ||
	    bpf_map_update_elem(&cubic_flows, &id, &record, BPF_NOEXIST))
		return;
	__sync_fetch_and_add(&counters->opened, 1);
	__sync_fetch_and_add(&counters->exits[7], tuning.slots[1].max_ssthresh != 0);
#if LAYOUT >= 2
	struct peer_key key = {1, {[10] = 255, 255, 192, 0, 2, 1}};
	struct peer peer = {.saved_us = record.updated_us, .bytes = 100000, .rtt_us = 20000};

	bpf_map_update_elem(&cubic_peers, &key, &peer, BPF_ANY);
	__sync_fetch_and_add(&counters->rtt_counts[15], 1);
#endif
}

SEC("struct_ops/sample_close")
void sample_close(const __u64 *arguments)
{
	__u32 zero = 0;
	struct counters *counters = bpf_map_lookup_elem(&cubic_totals, &zero);
	__u64 id = arguments[0];

	if (counters && !bpf_map_delete_elem(&cubic_flows, &id))
		__sync_fetch_and_add(&counters->closed, 1);
}

SEC("struct_ops/sample_ack")
void sample_ack(const __u64 *arguments)
{
	struct {
		__u64 id;
		__u32 type, cwnd_before;
		struct record record;
	} event = {.id = arguments[0], .type = 3, .cwnd_before = 21};

	describe(&event.record);
	if (event.record.updated_us < listener.until_us)
		bpf_ringbuf_output(&cubic_events, &event, sizeof(event), 0);
}

SEC("struct_ops/sample_window")
__u32 sample_window(void)
{
	return 10;
}

SEC("struct_ops/sample_undo")
__u32 sample_undo(void)
{
	return 10;
}

struct tcp_congestion_ops {
	void (*init)(void), (*release)(void), (*cong_avoid)(void), (*ssthresh)(void),
		(*undo_cwnd)(void);
	__u32 flags;
	char name[16];
};

SEC(".struct_ops")
struct tcp_congestion_ops cubic9438 = {
	.init = (void *)sample_open,
	.release = (void *)sample_close,
	.cong_avoid = (void *)sample_ack,
	.ssthresh = (void *)sample_window,
	.undo_cwnd = (void *)sample_undo,
	.flags = 1,
	/* As long as a test's name, which is written over it. */
	.name = "NAME_OF_TEST",
};
