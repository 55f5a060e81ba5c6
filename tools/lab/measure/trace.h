/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * What a run recorded, before any analysis. A worker writes it to a file, which is how results
 * leave a guest and how an experiment remembers its finished cells.
 */
#ifndef LAB_TRACE_H
#define LAB_TRACE_H

#include "../path/counters.h"
#include "../scenario/scenario.h"

/* One series at one tick, from TCP_INFO. Counters run from the start of the run. */
struct sample {
	uint64_t bytes; /* acknowledged, selectively or not */
	uint32_t cwnd;  /* 0 while there is no connection */
	uint32_t ssthresh;
	uint32_t srtt_us;
	uint32_t min_rtt_us;
	uint32_t retransmits;
	uint32_t marks;             /* packets whose ACK echoed congestion */
	uint32_t buffer_limited_ms; /* by the receive window or the send buffer */
	uint32_t state;             /* TCP_CA_Open and so on */
	/* Format 1 ends here. */
	uint32_t in_flight;
	uint32_t phase; /* 1 + enum cubic_phase; 0 if it is not known */
	uint64_t pacing_bps;
};

struct tick {
	double time_s;
	struct queue_sample queues[MAX_PATHS];
};

/*
 * A connection of fixed size that finished: from its SYN until the sender knew that all arrived.
 * Or a reply: from the client's request until it had the last byte.
 */
struct transfer {
	double start_s;
	double duration_s;
	int64_t flow;
};

struct lab_flow {
	const struct group *group;
	int track; /* its series; those of its subflows follow */
	double start_s;
};

#define BUILD_SIZE 32

/* Where a trace was recorded. */
struct origin {
	char kernel[72];
	char build[BUILD_SIZE]; /* the version, and a hash of the controller */
	uint32_t virtual_time;
	uint32_t wire; /* or else qdiscs; format 1 lacks this */
};

struct trace {
	char *description;
	struct scenario scenario;
	struct origin origin;
	struct wire_totals wire;
	bool with_phases; /* to be recorded */
	struct lab_flow *flows;
	int flow_count;
	int track_count;
	struct tick *ticks;
	int tick_count;
	struct sample *samples; /* track_count for each tick */
	struct transfer *transfers;
	int transfer_count;
};

/* An empty trace for a description, with its flows laid out; NULL after a message. */
struct trace *trace_new(const char *description);
void trace_free(struct trace *trace);

/* Adds a tick and returns its samples, which start as a copy of the last tick's. */
struct sample *trace_add_tick(struct trace *trace, double time_s);

void trace_add_transfer(struct trace *trace, int flow, double start_s, double end_s);

static inline const struct sample *trace_sample(const struct trace *trace, int tick, int track)
{
	return &trace->samples[(size_t)tick * trace->track_count + track];
}

#endif
