/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Throughput of every flow, from the bytes acknowledged between two listings. */
#ifndef UI_METER_H
#define UI_METER_H

#include "base/owners.h"
#include "profile/flows.h"

#include <pthread.h>

/* A rate is never taken over less than this, however often listings come. */
#define METER_MIN_US  900000
#define METER_NO_RATE (-1)

struct reading {
	__u32 generation;
	__u64 id;
	__u64 bytes_acked;
};

/* Sorted by generation and id. */
struct snapshot {
	struct reading *items;
	size_t count;
	__u64 taken_us;
};

struct meter {
	pthread_mutex_t lock;
	struct snapshot older, newer;
};

/* A flow with what the meter knows of it. */
struct row {
	const struct flow *flow;
	__s64 rate_bps;            /* METER_NO_RATE if the earlier listing did not have it */
	const struct owner *owner; /* the caller's to fill in */
};

/* Fills one row for each flow. The list must have all flows. Safe from any thread. */
void meter_measure(struct meter *meter, const struct flow_list *flows, __u64 now_us,
		   struct row *rows);

#endif
