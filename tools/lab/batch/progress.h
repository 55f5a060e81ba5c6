/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A progress bar on standard error. Without a terminal, a long run gets a line now and then. */
#ifndef LAB_PROGRESS_H
#define LAB_PROGRESS_H

#include <stdbool.h>

struct progress {
	double started_s;
	double shown_s;
	bool terminal;
	bool visible;
};

void progress_start(struct progress *progress);

/* Shows that the share `done` of the work is over, and `finished` of `total` runs. */
void progress_show(struct progress *progress, double done, int finished, int total);

/* Takes the bar off the screen. */
void progress_clear(struct progress *progress);

#endif
