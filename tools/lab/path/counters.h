/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What a path reports about itself. Both structs are stored in results files. */
#ifndef LAB_COUNTERS_H
#define LAB_COUNTERS_H

#include <stdint.h>

/* A bottleneck at one tick. Counters run from the start of the run. */
struct queue_sample {
	uint64_t bytes;
	uint32_t packets;
	uint32_t drops;
	uint32_t backlog_bytes;
	uint32_t backlog_packets;
};

/* What only the wire knows, over a whole run. */
struct wire_totals {
	double late_mean_s;
	double late_max_s;
	double late_share; /* of the packets: those later than the tolerance */
	struct {
		uint64_t policed;
		uint64_t lost;
		uint64_t reordered;
	} paths[2];
};

#endif
