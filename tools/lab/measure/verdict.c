// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "verdict.h"

#include <math.h>

#include "analysis.h"

/* A run may have this share of its packets beyond the tolerance. */
#define MAX_LATE_SHARE 0.01
/* And none so late that it could set off a timeout, whose least value is 200 ms. */
#define MAX_LATE_S 0.1

bool run_is_distorted(const struct trace *trace)
{
	return trace->wire.late_share > MAX_LATE_SHARE || trace->wire.late_max_s > MAX_LATE_S;
}

bool run_carried_nothing(const struct trace *trace)
{
	int from = tick_at(trace, trace->scenario.warmup_s);
	bool any = trace->transfer_count, measured = false, trying = false;

	for (int i = 0; i < trace->flow_count; i++) {
		const struct group *group = trace->flows[i].group;
		int track = trace->flows[i].track;
		uint64_t bytes = trace_sample(trace, trace->tick_count - 1, track)->bytes;

		any |= bytes > 0;
		measured |= bytes > trace_sample(trace, from, track)->bytes;
		trying |= group_bytes(group) == 0 && group->on_s == 0 && group->stop_s == 0;
	}
	return !any || (trying && !measured && from < trace->tick_count - 1);
}
