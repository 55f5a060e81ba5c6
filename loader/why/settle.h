/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The end of a watch. */
#ifndef WHY_SETTLE_H
#define WHY_SETTLE_H

#include "history.h"

#include <stddef.h>

/* Ends each history in the light of the others, and puts those that waited longest first. */
void histories_settle(struct history **items, size_t count, __u64 last_sweep_us);

#endif
