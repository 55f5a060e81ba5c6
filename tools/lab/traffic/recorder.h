/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Fills a trace with the state of the senders and the bottlenecks. */
#ifndef LAB_RECORDER_H
#define LAB_RECORDER_H

#include "../measure/trace.h"
#include "../path/emulator.h"
#include "profile/flows.h"
#include "sockets.h"

struct recorder {
	struct trace *trace;
	struct sample *closed;  /* for each track, the counters of connections that are over */
	struct flow_list table; /* our controller's own view, for its phases */
	uint32_t netns;         /* the sender's, as other runs share the profile */
};

/* Call it in the sender's namespace. */
void recorder_open(struct recorder *recorder, struct trace *trace);
void recorder_close(struct recorder *recorder);

/* These return -1 after a message on failure. */

/* Adds a tick. */
int recorder_tick(struct recorder *recorder, const struct sockets *sockets,
		  struct emulator *emulator, double now_s);

/* Keeps the counters of a sender that is about to close; `complete` if all its size= arrived. */
int recorder_retire(struct recorder *recorder, const struct endpoint *sender, bool complete);

#endif
