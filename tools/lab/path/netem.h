/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The delays of a path of qdiscs. These return -1 with errno set on failure. */
#ifndef LAB_NETEM_H
#define LAB_NETEM_H

#include "network.h"

/* Installs the delay lines of the ACKs. */
int netem_add_delays(struct network *network);

/* Sets every delay line to its RTT at a time, plus `extra_s`. Packets keep their order. */
int netem_set_delays(struct network *network, double at_s, double extra_s);

/* Installs what makes some packets late, as the root of a path's qdiscs. */
int netem_add_reordering(struct network *network, int path);

#endif
