// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "verdict.h"

#include <math.h>

#include "analysis.h"

bool run_is_distorted(const struct trace *trace)
{
	const struct scenario *scenario = &trace->scenario;
	/* One stall can end a slow start. A long flow forgets that, but a transfer's time shows it.
	 */
	bool timed = scenario_is_timed(scenario);

	return trace->wire.late_share > MAX_LATE_SHARE ||
	       trace->wire.late_max_s > (timed ? 2 * scenario_tolerance_s(scenario) : MAX_LATE_S);
}

static bool is_lasting(const struct group *group)
{
	return group_bytes(group) == 0 && group->on_s == 0 && group->stop_s == 0;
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
		trying |= is_lasting(group);
	}
	return !any || (trying && !measured && from < trace->tick_count - 1);
}

double run_drift(const struct trace *trace)
{
	const struct scenario *scenario = &trace->scenario;
	double from_s = scenario->warmup_s, to_s = trace_end_s(trace), middle_s, drift = NAN;
	double halves[MAX_GROUPS][2] = {0};

	if (scenario->until_done || scenario->until_share || scenario->schedule ||
	    isfinite(scenario_next_change_s(scenario, from_s)))
		return NAN;
	for (int i = 0; i < trace->flow_count; i++)
		from_s = fmax(from_s, trace->flows[i].start_s);
	middle_s = (from_s + to_s) / 2;
	for (int i = 0; i < trace->flow_count; i++) {
		const struct lab_flow *flow = &trace->flows[i];
		double *sums = halves[flow->group - scenario->groups];

		if (flow->group->stop_s > from_s)
			return NAN;
		if (!is_lasting(flow->group))
			continue;
		sums[0] += goodput_mbit(trace, flow->track, from_s, middle_s);
		sums[1] += goodput_mbit(trace, flow->track, middle_s, to_s);
	}
	for (int i = 0; i < scenario->group_count; i++)
		if (halves[i][0] + halves[i][1] > 0)
			drift = fmax(drift, 2 * fabs(halves[i][0] - halves[i][1]) /
						    (halves[i][0] + halves[i][1]));
	return drift;
}
