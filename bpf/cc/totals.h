/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The profile's counters. */
#ifndef CUBIC_TOTALS_H
#define CUBIC_TOTALS_H

#include "socket.h"

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct cubic_totals);
} cubic_totals SEC(".maps");

static __always_inline struct cubic_totals *totals_get(void)
{
	__u32 zero = 0;

	return bpf_map_lookup_elem(&cubic_totals, &zero);
}

/* Adds one to a total. Atomic, since a softirq can interrupt a callback on the same CPU. */
#define TOTALS_COUNT(field)                                      \
	do {                                                     \
		struct cubic_totals *totals = totals_get();      \
		if (totals)                                      \
			__sync_fetch_and_add(&totals->field, 1); \
	} while (0)

/* The bucket of an RTT. */
__noinline __u32 totals_rtt_bucket(__u32 rtt_us)
{
	__u32 bucket = 0;

	while (bucket < CUBIC_RTT_BUCKETS - 1 && rtt_us > (__u32)CUBIC_RTT_FIRST_US << bucket)
		bucket++;
	return bucket;
}

/* Adds the flow's smoothed RTT to the histogram. */
static __always_inline void totals_rtt(struct cubic_totals *totals, struct sock *sk)
{
	__u32 rtt_us = tcp_srtt_us(tcp_sk(sk));
	__u32 bucket = totals_rtt_bucket(rtt_us);

	if (!rtt_us)
		return;
	/* The verifier does not know its range. A newer clang does, and would drop the bound. */
	barrier_var(bucket);
	__sync_fetch_and_add(&totals->rtt_counts[bucket % CUBIC_RTT_BUCKETS], 1);
	__sync_fetch_and_add(&totals->rtt_sum_us, rtt_us);
}

/* Counts what a flow has sent, and the time that has passed, since `info` was written. */
__noinline int totals_advance(const struct cubic_flow_info *info, __u64 now_us, __u64 bytes_acked,
			      __u64 bytes_retrans)
{
	struct cubic_totals *totals = totals_get();
	__u64 age_us, limit, bound;

	if (!totals)
		return 0;
	bytes_acked = fp_sub(bytes_acked, info ? info->bytes_acked : 0);
	bytes_retrans = fp_sub(bytes_retrans, info ? info->bytes_retrans : 0);
	if (bytes_acked)
		__sync_fetch_and_add(&totals->bytes_acked, bytes_acked);
	if (bytes_retrans)
		__sync_fetch_and_add(&totals->bytes_retrans, bytes_retrans);
	if (!info)
		return 0;
	age_us = cubic_min(fp_sub(now_us, info->updated_us), CUBIC_US_PER_S);
	limit = info->limit;
	bound = info->bound;
	if (limit < CUBIC_LIMITS && bound < CUBIC_BOUNDS) {
		__sync_fetch_and_add(&totals->limited_us[limit], age_us);
		__sync_fetch_and_add(&totals->bound_us[bound], age_us);
	}
	return 0;
}

__noinline int totals_first_flight(__u32 cwnd, __u64 verdict)
{
	__u64 size = (cwnd > CUBIC_FIRST_SMALL) + (cwnd > CUBIC_FIRST_MEDIUM) +
		     (cwnd > CUBIC_FIRST_LARGE);

	barrier_var(size);
	if (verdict < CUBIC_VERDICTS)
		TOTALS_COUNT(first_flights[size % CUBIC_FIRST_SIZES][verdict]);
	return 0;
}

/* Counts the end of the first slow start, and each enum cubic_event_type that has a bit in
 * `events`. */
__noinline int totals_changes(__u64 exit, __u32 events)
{
	struct cubic_totals *totals = totals_get();

	if (!totals)
		return 0;
	if (exit != CUBIC_EXIT_NONE)
		__sync_fetch_and_add(&totals->slow_start_exits[exit % CUBIC_EXITS], 1);
	__sync_fetch_and_add(&totals->congestion_events,
			     (events >> CUBIC_EVENT_LOSS | events >> CUBIC_EVENT_ECN) & 1);
	__sync_fetch_and_add(&totals->ecn_events, events >> CUBIC_EVENT_ECN & 1);
	__sync_fetch_and_add(&totals->timeouts, events >> CUBIC_EVENT_TIMEOUT & 1);
	__sync_fetch_and_add(&totals->undos, events >> CUBIC_EVENT_UNDO & 1);
	for (int outcome = 0; outcome < CUBIC_OUTCOMES; outcome++)
		__sync_fetch_and_add(&totals->outcomes[outcome],
				     events >> (CUBIC_EVENT_RESUMED + outcome) & 1);
	return 0;
}

#endif
