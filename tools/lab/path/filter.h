/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Loss and stretch ACKs on a path of qdiscs. */
#ifndef LAB_FILTER_H
#define LAB_FILTER_H

#include "network.h"

/* Attaches the filters that the scenario needs. Returns -1 with errno set on failure. */
int filter_attach(struct network *network);

#endif
