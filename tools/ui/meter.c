// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "meter.h"

#include <stdlib.h>

static int compare(const void *left, const void *right)
{
	const struct reading *a = left, *b = right;

	if (a->generation != b->generation)
		return a->generation < b->generation ? -1 : 1;
	return (a->id > b->id) - (a->id < b->id);
}

static struct reading reading_of(const struct flow *flow)
{
	return (struct reading){flow->profile->id, flow->id, flow->info.bytes_acked};
}

/* Short of memory the snapshot is empty, and costs only the next rates. */
static struct snapshot take(const struct flow_list *flows, __u64 now_us)
{
	struct snapshot snapshot = {calloc(flows->count + 1, sizeof(struct reading)), 0, now_us};

	if (!snapshot.items)
		return snapshot;
	foreach(flow, flows)
		snapshot.items[snapshot.count++] = reading_of(flow);
	qsort(snapshot.items, snapshot.count, sizeof(struct reading), compare);
	return snapshot;
}

static __s64 rate_since(const struct snapshot *then, const struct flow *flow, __u64 now_us)
{
	struct reading now = reading_of(flow);
	const struct reading *before = NULL;

	if (then->count && now_us > then->taken_us)
		before = bsearch(&now, then->items, then->count, sizeof(now), compare);
	if (!before || before->bytes_acked > now.bytes_acked)
		return METER_NO_RATE;
	return (__s64)(8e6 * (double)(now.bytes_acked - before->bytes_acked) /
		       (double)(now_us - then->taken_us));
}

void meter_measure(struct meter *meter, const struct flow_list *flows, __u64 now_us,
		   struct row *rows)
{
	pthread_mutex_lock(&meter->lock);
	if (now_us >= meter->newer.taken_us + METER_MIN_US) {
		free(meter->older.items);
		meter->older = meter->newer;
		meter->newer = take(flows, now_us);
	}
	foreach(flow, flows)
		*rows++ = (struct row){flow, rate_since(&meter->older, flow, now_us), NULL};
	pthread_mutex_unlock(&meter->lock);
}
