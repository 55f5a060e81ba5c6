/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* One-way flows: bulk, of a fixed size, on and off, or arriving at random. */
#ifndef LAB_SOURCE_H
#define LAB_SOURCE_H

#include "recorder.h"

struct source {
	struct sockets *sockets;
	struct recorder *recorder;
	int flow;
	const char *cc;
	uint64_t random;
	double next_s; /* when source_advance() is due */

	struct endpoint *sender; /* NULL for Poisson flows, which have many */
	bool started;
	bool over;
};

/* These return -1 after a message on failure. */

/* Does what is due: an arrival, the start, a switch between on and off, or the stop. */
int source_advance(struct source *source, double now_s);

/* Serves one of its senders. */
int source_serve(struct source *source, struct endpoint *sender, bool readable, double now_s);

#endif
