/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The figures that follow from a trace. They leave out the warm-up, unless they say otherwise. */
#ifndef LAB_ANALYSIS_H
#define LAB_ANALYSIS_H

#include "../base/stats.h"
#include "trace.h"

/* A figure that a run cannot give, such as the duration of an unfinished transfer, is NAN. */

struct track_figures {
	double goodput_mbit; /* over the time in which the flow ran */
	double bytes;        /* this and the next two count the whole run */
	double retransmits;
	double marks;
	double mean_cwnd;
	double mean_rtt_ms;
	double min_rtt_ms;
	double buffer_limited; /* the share of the time */
};

struct path_figures {
	double utilization;
	double rate_mbit;
	double delay_mean_ms;
	double delay_p99_ms;
	double delay_max_ms;
	double max_backlog_packets;
	double drop_share;
	double packets; /* this and drops count the whole run */
	double drops;
};

/* Losses or marks with no pause of a round trip between them. */
struct episode {
	double start_s;
	double end_s;
	int flows_hit;
	int packets; /* retransmitted or marked */
};

struct episodes {
	struct episode *items; /* the caller frees it */
	int count;
	double mean_flows_hit;
	double mean_packets;
};

/* The first tick at or after a time, or the last tick. */
int tick_at(const struct trace *trace, double time_s);
double trace_end_s(const struct trace *trace);

/* A track's goodput between two times. */
double goodput_mbit(const struct trace *trace, int track, double from_s, double to_s);

/* The goodput that fills the first path at its first rate. */
double capacity_mbit(const struct trace *trace);

/* The time that a packet would wait at a bottleneck. */
double queue_delay_ms(const struct trace *trace, int path, int tick);

/* How long a packet did wait at the first bottleneck, on average, between two times. */
double packet_delay_ms(const struct trace *trace, double from_s, double to_s);

/* For a flow itself, `subflow` is 0; its MPTCP subflows count from 1. */
struct track_figures analyze_flow(const struct trace *trace, int flow, int subflow);
struct path_figures analyze_path(const struct trace *trace, int path);

/* Episodes among the flows that are not Poisson arrivals. */
struct episodes analyze_episodes(const struct trace *trace);

/* The durations of a flow's finished transfers, warm-up included. The caller frees them. */
struct values transfer_times_s(const struct trace *trace, int flow);

/* Jain's index of the bulk flows that run from `from_s` to `to_s`. */
double jain_between(const struct trace *trace, double from_s, double to_s);

/* The same over the time in which all of them run. */
double jain_index(const struct trace *trace);

/*
 * How long a flow takes, from its start, to reach 80% of an equal share of the first path with the
 * other bulk flows, measured over four of the longest round trips and at least half a second.
 */
double time_to_share_s(const struct trace *trace, int flow);

#endif
