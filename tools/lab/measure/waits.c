// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "waits.h"

#include <math.h>

#include "analysis.h"

double flow_wait_s(const struct trace *trace, int flow)
{
	const struct group *group = trace->flows[flow].group;
	double wait_s = 0;
	int replies = 0;

	for (int i = 0; i < trace->transfer_count; i++)
		if (trace->transfers[i].flow == flow && replies++ >= group->untimed)
			wait_s += trace->transfers[i].duration_s;
	return group->reply_count && replies == group->visits * group->reply_count ? wait_s : NAN;
}

double run_wait_s(const struct trace *trace)
{
	double longest_s = NAN;

	for (int i = 0; i < trace->flow_count; i++) {
		if (!trace->flows[i].group->reply_count)
			continue;
		if (isnan(flow_wait_s(trace, i)))
			return NAN;
		longest_s = fmax(longest_s, flow_wait_s(trace, i));
	}
	return longest_s;
}

double reply_retransmits(const struct trace *trace)
{
	double total = 0;

	for (int i = 0; i < trace->flow_count; i++)
		if (trace->flows[i].group->reply_count)
			total += trace_sample(trace, trace->tick_count - 1, trace->flows[i].track)
					 ->retransmits;
	return total;
}

double reply_queue_delay_ms(const struct trace *trace)
{
	double start_s = INFINITY;

	for (int i = 0; i < trace->flow_count; i++)
		if (trace->flows[i].group->reply_count)
			start_s = fmin(start_s, trace->flows[i].start_s);
	return packet_delay_ms(trace, start_s, INFINITY);
}

/* How long a bottleneck needs for these bits, from a time on. */
static double carrying_s(const struct scenario *scenario, int path, double from_s, double bits)
{
	double low_s = 0, high_s = scenario->time_s;

	while (high_s - low_s > 1e-6) {
		double middle_s = (low_s + high_s) / 2;

		if (scenario_capacity_bits(scenario, path, from_s, from_s + middle_s) < bits)
			low_s = middle_s;
		else
			high_s = middle_s;
	}
	return high_s;
}

static double least_wait_s(const struct scenario *scenario, const struct group *group)
{
	double police_bps = group->path ? 0 : scenario->police_bps;
	double bucket_bits = 8 * scenario->police_bytes, tokens = bucket_bits;
	double now_s = group->start_s, wait_s = 0;

	for (int i = 0; i < group->visits * group->reply_count; i++) {
		double rtt_s = scenario_rtt_s(scenario, group, group->path, now_s), busy_s;
		double bits = 8 * group->count * group_reply_bytes(group, i) * FRAME_BYTES /
			      SEGMENT_BYTES;

		if (i % group->reply_count == 0)
			now_s += rtt_s * (group->tls ? 3 : 1);
		busy_s =
			carrying_s(scenario, group->path, now_s + rtt_s / 2 + group->think_s, bits);
		if (police_bps > 0)
			busy_s = fmax(busy_s, (bits - tokens) / police_bps);
		busy_s += rtt_s + group->think_s;
		tokens = fmin(bucket_bits, tokens - bits + police_bps * (busy_s + group->pause_s));
		wait_s += i >= group->untimed ? busy_s : 0;
		now_s += busy_s + group->pause_s;
	}
	return wait_s;
}

double scenario_least_wait_s(const struct scenario *scenario)
{
	double longest_s = NAN;

	for (int i = 0; i < scenario->group_count; i++)
		if (scenario->groups[i].reply_count)
			longest_s = fmax(longest_s, least_wait_s(scenario, &scenario->groups[i]));
	return longest_s;
}
