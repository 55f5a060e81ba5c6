/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What has to hold at every event of every flow, whatever its parameters and its peer. */
#ifndef TEST_INVARIANTS_H
#define TEST_INVARIANTS_H

#include "adapter.h"
#include "oracle.h"

struct invariants {
	bool real_path;    /* so the window also has to keep moving, and to follow the oracle */
	uint64_t name;     /* of the history, for a failure's message */
	uint32_t compared; /* ACKs on which the oracle was followed */

	/* Private. */
	struct oracle oracle;
	bool following, congested, congested_before;
	uint32_t frozen_rounds;
	uint64_t moved_us;
};

/* Fails the test at the first of the sender's later events that breaks one. */
void invariants_watch(struct invariants *watch, struct sender *s);

#endif
