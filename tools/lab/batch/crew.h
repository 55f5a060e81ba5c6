/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The worker processes that share some jobs, all for one place. */
#ifndef LAB_CREW_H
#define LAB_CREW_H

#include "job.h"

struct crew_orders {
	const struct job *jobs;
	int job_count;
	int workers;  /* runs at a time */
	bool sparing; /* or fewer, where they are heavy */
	bool phases;
	const char *scratch; /* an empty directory */
	const char *traces;
	const char *kernel; /* this and the next are the guests' */
	int guest_mb;
};

/* Runs the jobs. Returns -1 on failure. */
int crew_run(const struct crew_orders *orders);

#endif
