/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Events in any order and of any size, as no honest path would give them, against the invariants.
 */
#ifndef TEST_WILD_H
#define TEST_WILD_H

#include "invariants.h"
#include "sender.h"

struct wild {
	struct sender s;
	struct invariants watch;
};

/* Empties the store, and opens a first connection. */
void wild_open(struct wild *wild, uint64_t *seed);
void wild_event(struct wild *wild, uint64_t *seed);

#endif
