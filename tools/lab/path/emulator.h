/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A scenario's path, made of wires or of qdiscs. The rest of the lab sees no difference. */
#ifndef LAB_EMULATOR_H
#define LAB_EMULATOR_H

#include "counters.h"
#include "network.h"

struct emulator {
	struct network network;
	struct wired *wired; /* NULL with qdiscs */
	double rate_bps;     /* what the first path's shaper is set to */
	double jitter_s;
	double next_jitter_s;
	uint64_t jitter_random;
	double next_s; /* when emulator_update() is due */
};

/*
 * Builds the path, and leaves the process in the sender's namespace. Prints nothing: on failure it
 * returns -1 with network.failed and errno set. Call emulator_destroy() in either case.
 */
int emulator_create(struct emulator *emulator, const struct scenario *scenario, bool wire,
		    bool virtual_time);
void emulator_destroy(struct emulator *emulator);

/* Says that the run begins now. */
void emulator_start(struct emulator *emulator);

/* These two return -1 after a message. The first makes the changes that are due by this time. */
int emulator_update(struct emulator *emulator, double now_s);
int emulator_sample(struct emulator *emulator, int path, struct queue_sample *sample);

/*
 * Carries packets, if that is our job, until `fd` is readable or `timeout_s` has passed. Returns
 * how long the caller should still wait for `fd`.
 */
double emulator_carry(struct emulator *emulator, int fd, double timeout_s);

/* Ends the run. All zero with qdiscs. */
struct wire_totals emulator_stop(struct emulator *emulator);

#endif
