/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Every generation with its parameters and counters, for `status` and `metrics`. */
#ifndef CLI_SURVEY_H
#define CLI_SURVEY_H

#include "profile/profile.h"

struct reading {
	const struct profile *profile;
	bool is_default; /* of this network namespace */
	/* These are zero if the layout is unknown. */
	struct cubic_params params;
	struct cubic_totals totals;
};

struct survey {
	struct reading *items;
	size_t count;
	struct profile_list profiles;
};

/* Reads the generations of `name`, or all if it is NULL. After a failure the survey is empty. */
int survey_take(struct survey *survey, const char *name, struct failure *failure);

/* Frees and empties a survey. */
void survey_free(struct survey *survey);

#endif
