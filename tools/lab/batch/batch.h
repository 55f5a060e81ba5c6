/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Runs scenarios in worker processes, on this kernel or in guests. */
#ifndef LAB_BATCH_H
#define LAB_BATCH_H

#include "../base/lab.h"
#include "job.h"

enum emulator_choice {
	EMULATOR_ANY,
	EMULATOR_WIRE,
	EMULATOR_QDISC,
};

struct batch {
	struct job *jobs;
	int job_count;
	int workers; /* 0 for as many as suit the machine and the jobs */
	enum emulator_choice emulator;
	bool vm;            /* use a guest even if this kernel would do */
	const char *kernel; /* the guest's; NULL for the default */
	int guest_mb;       /* set by batch_place(): the guest's memory */
	bool phases;        /* record those of our flows */
};

/* These take the values of --kernel, which implies --vm, and of --emulator. */
int batch_set_kernel(struct batch *batch, const char *kernel);
int batch_set_emulator(struct batch *batch, const char *emulator);

/* Adds a job unless it is there already. Returns -1 after a message if the description is wrong. */
int batch_add(struct batch *batch, const char *description);
void batch_free(struct batch *batch);

/* placement.c: decides where each job runs, and says why if in a guest. Returns an exit status. */
int batch_place(struct batch *batch);

/* Runs the placed jobs, and leaves their traces in `directory`. Of a run that the machine distorts
 * at every try, that is the best try. Returns an exit status. */
int batch_run(struct batch *batch, const char *directory);

#endif
