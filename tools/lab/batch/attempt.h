/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* One job, from its line in the jobs file to its trace. */
#ifndef LAB_ATTEMPT_H
#define LAB_ATTEMPT_H

#include <stdbool.h>

struct attempt_orders {
	const char *traces; /* the directory */
	bool guest;
	bool phases;
	bool alone; /* it is the only job, so it gets more tries */
};

/* The description in a line of the jobs file. */
const char *attempt_description(const char *line);

/* Makes the run, again if the machine distorts it, and keeps the best try. -1 after a message. */
int attempt_job(int job, const char *line, const struct attempt_orders *orders);

#endif
