// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* What a run will take, before it is made. */
#include <math.h>

#include "scenario.h"

/* A guess: a flow that shares the path takes a few times as long as it would alone. */
double scenario_expected_s(const struct scenario *scenario)
{
	const double rounds_per_reply = 8;
	double time_s = 0;

	if (!scenario->until_done && !scenario->until_share)
		return scenario->time_s;
	for (int i = 0; i < scenario->group_count; i++) {
		const struct group *group = &scenario->groups[i];
		double reply_s = group->pause_s + group->think_s +
				 rounds_per_reply * scenario_rtt_s(scenario, group, group->path, 0);

		time_s = fmax(time_s, 2 * group->start_s +
					      group->visits * group->reply_count * reply_s +
					      3 * 8 * group->count * group_bytes(group) /
						      scenario->paths[0].rate_bps);
	}
	return fmin(time_s, scenario->time_s);
}

double scenario_packets(const struct scenario *scenario)
{
	double time_s = scenario_expected_s(scenario), bytes = 0;
	double full_bytes = scenario_peak_bps(scenario) * time_s / 8;

	if (scenario->police_bps > 0 && scenario->path_count == 1)
		full_bytes = fmin(full_bytes,
				  scenario->police_bps * time_s / 8 + scenario->police_bytes);
	for (int i = 0; i < scenario->group_count; i++) {
		const struct group *group = &scenario->groups[i];
		double transfers = group->every_s > 0 ? scenario->time_s / group->every_s : 1;

		bytes += group_bytes(group) > 0 ? group->count * transfers * group_bytes(group)
						: full_bytes;
	}
	return fmin(bytes, full_bytes) / FRAME_BYTES;
}
