/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What is measured in a run of the long-flows experiment. */
#ifndef LAB_LONG_FIGURES_H
#define LAB_LONG_FIGURES_H

#include "../base/stats.h"
#include "long_cells.h"

enum long_figure {
	OWN_MBIT,
	THEIR_MBIT,
	QUEUE_MS,
	QUEUE_P99_MS,
	RETRANSMITS, /* of the contender's flows */
	JAIN,
	LONG_FIGURES,
};

/* One contender in one cell: each figure, for each seed. */
struct long_outcome {
	double figures[LONG_FIGURES][MAX_SEEDS];
	int seeds;
};

/* `kernel` says that the contender is the kernel's CUBIC. */
void long_outcome(struct long_outcome *outcome, const struct long_cell *cell,
		  const struct runs *runs, bool kernel);

/*
 * Adds a value for each seed, such that their mean is the figure's, or with a `base` the ratio of
 * the two means, and their spread gives its interval.
 */
void long_values(struct values *values, enum long_figure figure, const struct long_outcome *own,
		 const struct long_outcome *base);

#endif
