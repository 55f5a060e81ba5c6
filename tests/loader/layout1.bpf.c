// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * A profile with the maps of layout 1, as release 0.1.0 left them in the kernel. It shares no
 * header with today's controller, and must not change. Its window stays as it is, and its records
 * hold figures that the tests know.
 */
#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>

char LICENSE[] SEC("license") = "Dual BSD/GPL";

const volatile struct {
	__u32 magic, layout;
	char version[24];
} identity SEC(".rodata.cubic") = {0x39343338, 1, "0.1.0"};

/* The second slot is in force, with no value at its default. */
struct {
	__u32 generation;
	struct {
		__u32 max_ssthresh;
		__u16 decimals[5]; /* beta, beta_ecn, c, alpha, w_max_scale */
		__u8 choices[6];   /* fast_convergence to multipath */
	} slots[2];
} tuning SEC(".data.tuning") = {1,
				{{100, {700, 0, 400, 0, 1000}, {1, 1, 0, 4, 0, 0}},
				 {77, {800, 850, 2000, 529, 1250}, {0, 0, 1, 3, 2, 1}}}};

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
};

struct counters {
	__u64 opened, closed, unlisted_to_dropped[6], exits[8];
};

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
