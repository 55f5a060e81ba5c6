/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What an experiment prints. While it plans, these do nothing. */
#ifndef LAB_PAGE_H
#define LAB_PAGE_H

#include "study.h"

/* The first two release their argument, and leave out what is empty. */
void study_table(struct study *study, const char *title, struct table *table);
void study_plot(struct study *study, const char *name, struct plot *plot);
void study_target(struct study *study, bool met, const char *format, ...) FORMATTED(3);

void study_note(struct study *study, const char *format, ...) FORMATTED(2);

/* Adds an object to the JSON's `summary`, for the caller to put numbers in. Not while planning. */
struct json_object *study_summary(struct study *study, const char *of,
				  const struct contender *contender);

/* Counts the cells that a target covers, and names those that miss it. All zero is empty. */
struct tally {
	int cells;
	int missed;
	char names[2048];
};

/* Counts the current cell; `value` is shown beside its name if it missed. */
void tally_add(struct tally *tally, const struct study *study, bool met, double value);

/* Reports a target that every cell must meet, if any cell was counted. */
void study_tally(struct study *study, const struct tally *tally, const char *target);

/* Calls an experiment for the second time, prints its page or JSON, and writes its files. */
int study_report(struct study *study, void (*conduct)(struct study *study), bool json);

#endif
