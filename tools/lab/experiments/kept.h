/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Which of the runs in a study's directory it may use. */
#ifndef LAB_KEPT_H
#define LAB_KEPT_H

#include "../batch/batch.h"
#include "../measure/trace.h"

#define REFUSAL_SIZE 256

/* What a kept run has to be. */
struct demands {
	const char *directory;
	const struct batch *batch; /* made as this would make it */
	bool any_build;
	bool undistorted;
	char *refusal; /* NULL, or REFUSAL_SIZE bytes for the reason that a run will not do */
};

/* The run of a description, or NULL. */
struct trace *kept_run(const struct demands *demands, const char *description);

#endif
