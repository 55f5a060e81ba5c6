// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "trace.h"

#include <stdlib.h>
#include <string.h>

struct trace *trace_new(const char *description)
{
	struct trace *trace = lab_alloc(1, sizeof(*trace));
	const struct scenario *scenario = &trace->scenario;
	uint64_t random;

	if (scenario_parse(&trace->scenario, description)) {
		free(trace);
		return NULL;
	}
	trace->description = lab_format("%s", description);
	trace->flows = lab_alloc(scenario_flows(scenario), sizeof(*trace->flows));
	random = scenario_random_state(scenario, PURPOSE_STARTS);
	for (int g = 0; g < scenario->group_count; g++) {
		const struct group *group = &scenario->groups[g];

		for (int i = 0; i < group->count; i++) {
			trace->flows[trace->flow_count++] = (struct lab_flow){
				.group = group,
				.track = trace->track_count,
				.start_s = group->start_s + group->spread_s * lab_random(&random),
			};
			trace->track_count += scenario_tracks(scenario, group);
		}
	}
	return trace;
}

void trace_free(struct trace *trace)
{
	if (!trace)
		return;
	free(trace->description);
	free(trace->flows);
	free(trace->ticks);
	free(trace->samples);
	free(trace->transfers);
	free(trace);
}

struct sample *trace_add_tick(struct trace *trace, double time_s)
{
	size_t tick = trace->tick_count++, row_size = trace->track_count * sizeof(struct sample);
	struct sample *row;

	trace->ticks = lab_append(trace->ticks, tick, sizeof(*trace->ticks));
	trace->ticks[tick] = (struct tick){.time_s = time_s};
	trace->samples = lab_append(trace->samples, tick, row_size);
	row = trace->samples + tick * trace->track_count;
	return tick ? memcpy(row, row - trace->track_count, row_size) : memset(row, 0, row_size);
}

void trace_add_transfer(struct trace *trace, int flow, double start_s, double end_s)
{
	trace->transfers =
		lab_append(trace->transfers, trace->transfer_count, sizeof(struct transfer));
	trace->transfers[trace->transfer_count++] =
		(struct transfer){start_s, end_s - start_s, flow};
}
