// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "analysis.h"

#include <math.h>
#include <stdlib.h>

#define SHARE_REACHED 0.8

int tick_at(const struct trace *trace, double time_s)
{
	int low = 0, high = trace->tick_count - 1;

	while (low < high) {
		int middle = (low + high) / 2;

		if (trace->ticks[middle].time_s < time_s)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

double trace_end_s(const struct trace *trace)
{
	return trace->ticks[trace->tick_count - 1].time_s;
}

static double bytes_at(const struct trace *trace, int track, double time_s)
{
	return (double)trace_sample(trace, tick_at(trace, time_s), track)->bytes;
}

double goodput_mbit(const struct trace *trace, int track, double from_s, double to_s)
{
	double span_s = trace->ticks[tick_at(trace, to_s)].time_s -
			trace->ticks[tick_at(trace, from_s)].time_s;
	/* A timeout forgets SACKs, so the count can step back. */
	double bytes = fmax(0, bytes_at(trace, track, to_s) - bytes_at(trace, track, from_s));

	return span_s > 0 ? bytes * 8e-6 / span_s : NAN;
}

double capacity_mbit(const struct trace *trace)
{
	return trace->scenario.paths[0].rate_bps * 1e-6 * SEGMENT_BYTES / FRAME_BYTES;
}

double queue_delay_ms(const struct trace *trace, int path, int tick)
{
	return trace->ticks[tick].queues[path].backlog_bytes * 8e3 /
	       scenario_rate_bps(&trace->scenario, path, trace->ticks[tick].time_s);
}

/* Little's law, which also holds where the rate varies. */
double packet_delay_ms(const struct trace *trace, double from_s, double to_s)
{
	const struct tick *first = &trace->ticks[tick_at(trace, from_s)];
	const struct tick *last = &trace->ticks[tick_at(trace, to_s)];
	double packet_s = 0;

	for (const struct tick *tick = first; tick < last; tick++)
		packet_s += tick->queues[0].backlog_packets * (tick[1].time_s - tick->time_s);
	return 1e3 * packet_s / (last->queues[0].packets - first->queues[0].packets);
}

static double flow_end_s(const struct trace *trace, int flow)
{
	const struct group *group = trace->flows[flow].group;
	int left = group->reply_count ? group->visits * group->reply_count : 1;

	for (int i = 0; i < trace->transfer_count && group->every_s == 0; i++)
		if (trace->transfers[i].flow == flow && !--left)
			return trace->transfers[i].start_s + trace->transfers[i].duration_s;
	return fmin(group->stop_s > 0 ? group->stop_s : INFINITY, trace_end_s(trace));
}

/* A transfer can be shorter than the time between ticks, so this takes its exact ends. */
static double flow_goodput_mbit(const struct trace *trace, int flow, int track)
{
	double start_s = trace->flows[flow].start_s, end_s = flow_end_s(trace, flow), bytes = 0;

	if (trace->scenario.warmup_s > start_s) {
		start_s = trace->ticks[tick_at(trace, trace->scenario.warmup_s)].time_s;
		bytes = bytes_at(trace, track, start_s);
	}
	if (end_s <= start_s)
		return NAN;
	return fmax(0, bytes_at(trace, track, end_s) - bytes) * 8e-6 / (end_s - start_s);
}

struct track_figures analyze_flow(const struct trace *trace, int flow, int subflow)
{
	int track = trace->flows[flow].track + subflow;
	const struct sample *last = trace_sample(trace, trace->tick_count - 1, track);
	double cwnd = 0, rtt_us = 0, ticks = 0;

	for (int i = tick_at(trace, trace->scenario.warmup_s); i < trace->tick_count; i++) {
		const struct sample *sample = trace_sample(trace, i, track);

		cwnd += sample->cwnd;
		rtt_us += sample->srtt_us;
		ticks += sample->cwnd > 0;
	}
	return (struct track_figures){
		.goodput_mbit = flow_goodput_mbit(trace, flow, track),
		.bytes = (double)last->bytes,
		.retransmits = last->retransmits,
		.marks = last->marks,
		.mean_cwnd = ticks > 0 ? cwnd / ticks : NAN,
		.mean_rtt_ms = ticks > 0 ? rtt_us / ticks / 1e3 : NAN,
		.min_rtt_ms = last->min_rtt_us ? last->min_rtt_us / 1e3 : NAN,
		.buffer_limited = last->buffer_limited_ms / 1e3 /
				  (flow_end_s(trace, flow) - trace->flows[flow].start_s),
	};
}

struct path_figures analyze_path(const struct trace *trace, int path)
{
	int from = tick_at(trace, trace->scenario.warmup_s);
	const struct tick *first = &trace->ticks[from],
			  *last = &trace->ticks[trace->tick_count - 1];
	double bits = 8 * (double)(last->queues[path].bytes - first->queues[path].bytes);
	double drops = last->queues[path].drops - first->queues[path].drops;
	struct path_figures figures = {
		.drop_share =
			drops / (drops + last->queues[path].packets - first->queues[path].packets),
		.utilization = bits / scenario_capacity_bits(&trace->scenario, path, first->time_s,
							     last->time_s),
		.rate_mbit = bits * 1e-6 / (last->time_s - first->time_s),
		.packets = last->queues[path].packets,
		.drops = last->queues[path].drops,
	};
	struct values delays = {0};

	for (int i = from; i < trace->tick_count; i++) {
		values_add(&delays, queue_delay_ms(trace, path, i));
		figures.max_backlog_packets = fmax(figures.max_backlog_packets,
						   trace->ticks[i].queues[path].backlog_packets);
	}
	figures.delay_mean_ms = values_mean(&delays);
	figures.delay_p99_ms = values_percentile(&delays, 99);
	figures.delay_max_ms = values_percentile(&delays, 100);
	values_free(&delays);
	return figures;
}

static int signals_in(const struct trace *trace, int tick, int track)
{
	const struct sample *now = trace_sample(trace, tick, track);
	const struct sample *before = trace_sample(trace, tick - 1, track);

	return (int)(now->retransmits - before->retransmits + now->marks - before->marks);
}

static void average_episodes(struct episodes *episodes)
{
	double flows = 0, packets = 0;

	for (int i = 0; i < episodes->count; i++) {
		flows += episodes->items[i].flows_hit;
		packets += episodes->items[i].packets;
	}
	episodes->mean_flows_hit = episodes->count ? flows / episodes->count : NAN;
	episodes->mean_packets = episodes->count ? packets / episodes->count : NAN;
}

struct episodes analyze_episodes(const struct trace *trace)
{
	int *last_hit_in = lab_alloc(trace->flow_count, sizeof(int));
	int from = tick_at(trace, trace->scenario.warmup_s);
	struct episodes episodes = {0};
	struct episode *episode = NULL;

	for (int tick = from + 1; tick < trace->tick_count; tick++) {
		double now_s = trace->ticks[tick].time_s, before_s = trace->ticks[tick - 1].time_s;

		for (int i = 0; i < trace->flow_count; i++) {
			int track = trace->flows[i].track, packets = signals_in(trace, tick, track);
			double rtt_s = trace_sample(trace, tick, track)->srtt_us * 1e-6;

			if (packets <= 0 || trace->flows[i].group->every_s > 0)
				continue;
			if (!episode ||
			    (before_s > episode->end_s && now_s - episode->end_s > rtt_s)) {
				episodes.items = lab_append(episodes.items, episodes.count,
							    sizeof(*episode));
				episode = &episodes.items[episodes.count++];
				*episode = (struct episode){.start_s = now_s};
			}
			episode->end_s = now_s;
			episode->packets += packets;
			episode->flows_hit += last_hit_in[i] != episodes.count;
			last_hit_in[i] = episodes.count;
		}
	}
	free(last_hit_in);
	average_episodes(&episodes);
	return episodes;
}

struct values transfer_times_s(const struct trace *trace, int flow)
{
	struct values times = {0};

	for (int i = 0; i < trace->transfer_count; i++)
		if (trace->transfers[i].flow == flow)
			values_add(&times, trace->transfers[i].duration_s);
	return times;
}

static bool is_bulk(const struct lab_flow *flow)
{
	return group_bytes(flow->group) == 0 && flow->group->on_s == 0 && !flow->group->upload;
}

static bool runs_throughout(const struct trace *trace, int flow, double from_s, double to_s)
{
	return is_bulk(&trace->flows[flow]) && trace->flows[flow].start_s <= from_s &&
	       flow_end_s(trace, flow) >= to_s;
}

double jain_between(const struct trace *trace, double from_s, double to_s)
{
	struct values rates = {0};
	double index;

	for (int i = 0; i < trace->flow_count; i++)
		if (runs_throughout(trace, i, from_s, to_s))
			values_add(&rates,
				   goodput_mbit(trace, trace->flows[i].track, from_s, to_s));
	index = values_jain(&rates);
	values_free(&rates);
	return index;
}

double jain_index(const struct trace *trace)
{
	double from_s = trace->scenario.warmup_s, to_s = trace_end_s(trace);

	for (int i = 0; i < trace->flow_count; i++) {
		if (is_bulk(&trace->flows[i])) {
			from_s = fmax(from_s, trace->flows[i].start_s);
			to_s = fmin(to_s, flow_end_s(trace, i));
		}
	}
	return to_s > from_s ? jain_between(trace, from_s, to_s) : NAN;
}

double time_to_share_s(const struct trace *trace, int flow)
{
	double window_s = fmax(4 * scenario_longest_rtt_s(&trace->scenario), 0.5);
	double start_s = trace->flows[flow].start_s;
	int sharers = 1;

	if (trace_end_s(trace) < start_s + window_s)
		return NAN;
	for (int i = 0; i < trace->flow_count; i++)
		sharers += i != flow && runs_throughout(trace, i, start_s, start_s);
	for (int tick = tick_at(trace, start_s + window_s); tick < trace->tick_count; tick++) {
		double now_s = trace->ticks[tick].time_s;

		if (goodput_mbit(trace, trace->flows[flow].track, now_s - window_s, now_s) >=
		    SHARE_REACHED * capacity_mbit(trace) / sharers)
			return now_s - start_s;
	}
	return NAN;
}
