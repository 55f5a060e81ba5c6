/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What each contender did on each transfer, and the tables by kind that follow from it. */
#ifndef LAB_SCORES_H
#define LAB_SCORES_H

#include "study.h"

/* All NAN without a run. */
struct score {
	double wait_s;
	double retransmits;
	double queue_ms;
};

struct scored_case {
	int number;
	const char *kinds[3]; /* the rows that it counts in; NULL for fewer */
	struct score scores[MAX_RIVALS];
};

struct scores {
	struct rivals rivals;
	struct scored_case *cases;
	int count;
	const char *kinds[32]; /* the rows, up to a NULL */
};

/* Adds a case that has no runs yet. */
struct scored_case *scores_add(struct scores *scores, int number);

/* Prints the tables, whose titles begin with `subject`, and adds to the summary. */
void scores_report(struct study *study, const struct scores *scores, const char *subject);

/* Draws each kind's speeds over the kernel's CUBIC. */
void scores_plot(struct study *study, const struct scores *scores);

#endif
