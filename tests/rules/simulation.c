// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "simulation.h"

#include <string.h>

static double uniform(uint64_t *seed)
{
	return (random_next(seed) + 0.5) / 4294967296.0;
}

static double log_normal(uint64_t *seed, double median, double sigma)
{
	double radius = sqrt(-2 * log(uniform(seed)));

	return median * exp(sigma * radius * cos(2 * M_PI * uniform(seed)));
}

void web_traffic(uint64_t *seed, double *bytes, double *time_us)
{
	double rtt_us = log_normal(seed, 80000, 0.7), bytes_per_us = log_normal(seed, 3, 1);

	*bytes = 5000 * pow(uniform(seed), -1 / 0.8);
	*time_us = rtt_us * (1 + log2(1 + *bytes / 14600)) + *bytes / bytes_per_us;
	if (uniform(seed) < 0.01)
		*time_us += 200000 / uniform(seed);
}

void steady_traffic(uint64_t *seed, double *bytes, double *time_us)
{
	*bytes = 300000;
	*time_us = uniform(seed) < 0.02 ? 4000000 : 200000;
}

void simulation_start(struct simulation *simulation, int seed)
{
	struct rule_entry *entry = &simulation->trial.entry;

	memset(&simulation->trial, 0, sizeof(simulation->trial));
	simulation->trial.tick_us = TICK_US;
	simulation->seed = path_digest(0, seed);
	simulation->connections = 0;
	for (__u32 arm = 0; arm < TRIAL_MAX_ARMS && simulation->speeds[arm] > 0; arm++)
		entry->arms[entry->arm_count++][0] = (char)('a' + arm);
}

const struct trial_report *simulation_run(struct simulation *simulation, int connections)
{
	struct trial *trial = &simulation->trial;
	uint64_t *seed = &simulation->seed;

	for (; simulation->connections < connections; simulation->connections++) {
		int arm = (int)(uniform(seed) * trial->entry.arm_count);
		struct trial_sample sample = {0};
		double bytes, time_us, ticks;

		simulation->traffic(seed, &bytes, &time_us);
		ticks = floor(time_us / simulation->speeds[arm] / TICK_US + uniform(seed));
		sample.bytes = bytes;
		sample.us[TRIAL_BUSY] = ticks * TICK_US;
		trial->tallies[arm].outcomes[RULE_TAKEN]++;
		tally_add(&trial->tallies[arm], &sample, TICK_US);
	}
	trial_report_make(&simulation->report, trial);
	return &simulation->report;
}
