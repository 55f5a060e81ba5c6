/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Trials on made-up traffic, through the tallies and the report that real ones use. */
#ifndef TEST_SIMULATION_H
#define TEST_SIMULATION_H

#include "../unit/check.h"

/* cmocka and the loader each have one. */
#undef fail

#include "trials/trial_report.h"

#define TICK_US 4000

/* Draws a connection's size, and its time on an arm of speed 1. */
typedef void traffic_fn(uint64_t *seed, double *bytes, double *time_us);

/* Pareto sizes with no finite variance, log-normal paths, and one stall in a hundred. */
traffic_fn web_traffic;
/* One size and one path. One connection in fifty takes twenty times as long. */
traffic_fn steady_traffic;

struct simulation {
	traffic_fn *traffic;
	double speeds[TRIAL_MAX_ARMS]; /* of each arm, ending in 0 */
	uint64_t seed;
	int connections;
	struct trial trial;
	struct trial_report report;
};

/* Empties the tallies. The arms are called a, b, c and so on. */
void simulation_start(struct simulation *simulation, int seed);

/* Deals connections until there have been so many, and makes the report. */
const struct trial_report *simulation_run(struct simulation *simulation, int connections);

#endif
