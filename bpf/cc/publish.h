/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Showing what an event did to a flow: in its record, the totals and the event stream. */
#ifndef CUBIC_PUBLISH_H
#define CUBIC_PUBLISH_H

#include "record.h"

#define PUBLISH_RING_BYTES (256 * 1024)
/* What to publish is a set of these bits. */
#define PUBLISH(type) (1U << CUBIC_EVENT_##type)
/* The record alone. */
#define PUBLISH_RECORD (1U << CUBIC_EVENT_TYPES)

/* What an event leaves to show. It outlives the event's own frame, as the stack is short. */
struct news {
	__u32 events;
	__u32 cwnd_before;
};

struct cubic_listener listener SEC(CUBIC_LISTENER_MAP) = {0};

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, PUBLISH_RING_BYTES);
} cubic_events SEC(".maps");

/* Sends an event of each type in `types`. Global, so that the verifier follows its loop once. */
__noinline int publish_events(const struct cubic_flow_info *info, __u64 id, __u32 types,
			      __u32 cwnd_before)
{
	__u32 port = listener.port;

	if (!info || (port && port != info->sport && port != info->dport))
		return 0;
	if (!listener.rounds)
		types &= ~PUBLISH(ROUND);
	for (int type = 0; type < CUBIC_EVENT_TYPES; type++) {
		struct cubic_event *event;

		if (!(types >> type & 1))
			continue;
		event = bpf_ringbuf_reserve(&cubic_events, sizeof(*event), 0);
		if (!event) {
			TOTALS_COUNT(events_dropped);
			continue;
		}
		event->flow_id = id;
		event->type = type;
		event->cwnd_before =
			type == CUBIC_EVENT_PHASE || type == CUBIC_EVENT_ROUND ? 0 : cwnd_before;
		event->flow = *info;
		bpf_ringbuf_submit(event, 0);
	}
	return 0;
}

static __noinline void publish_unlisted(struct sock *sk, const struct flow *flow, __u32 types,
					__u32 cwnd_before)
{
	struct cubic_flow_info info;

	record_describe(sk, flow, &info);
	publish_events(&info, socket_of(sk)->id, types, cwnd_before);
}

/* Rewrites the record, and sends the events if somebody listens. */
static __always_inline void publish(struct sock *sk, const struct flow *flow,
				    const struct news *news)
{
	__u32 types = news->events, cwnd_before = news->cwnd_before;
	struct cubic_flow_info *info;

	if (!types)
		return;
	info = record_refresh(sk, flow);
	if (info) {
		info->congestion_events += !!(types & (PUBLISH(LOSS) | PUBLISH(ECN)));
		info->timeouts += !!(types & PUBLISH(TIMEOUT));
		info->undos += !!(types & PUBLISH(UNDO));
	}
	if (types == PUBLISH_RECORD || tcp_sk(sk)->tcp_mstamp >= listener.until_us)
		return;
	if (info)
		publish_events(info, socket_of(sk)->id, types, cwnd_before);
	else
		publish_unlisted(sk, flow, types, cwnd_before);
}

#endif
