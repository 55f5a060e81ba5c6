/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The kernel's qdiscs that make the path: the bottlenecks, the delay lines and the pacer. */
#ifndef LAB_QDISC_H
#define LAB_QDISC_H

#include "counters.h"
#include "network.h"

/* These return -1 with errno set on failure. */

/* Installs all that the scenario needs. */
int qdisc_install(struct network *network);

/* Changes the rate of the first path. */
int qdisc_set_rate(struct network *network, double rate_bps);

/* Reads a bottleneck's counters. */
int qdisc_sample(struct network *network, int path, struct queue_sample *sample);

#endif
