/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What cubicctl tells the program that moves open connections. None of it outlives the command. */
#ifndef CUBIC_MOVE_H
#define CUBIC_MOVE_H

#include "abi/rule_maps.h"

#define MOVE_MAX_CLAIMS (RULES_MAX + TRIALS_MAX)

/* The connections of one rule or trial. */
struct move_claim {
	__u64 cgroup_id;
	__u32 rank; /* the highest takes a connection */
	__u16 port;
	__u16 family; /* of the peer: 4, 6, or 0 for any */
	__u32 address[4], mask[4];
};

struct move_order {
	char from[ALGORITHM_SIZE]; /* moves those that have this algorithm, */
	__u32 claim_count;         /* or if this is not 0, those that the first claim takes */
	char to[ALGORITHM_SIZE];
};

struct move_counts {
	__u64 moved;     /* not counting listeners */
	__u64 outranked; /* another claim takes them */
	__u64 refused;   /* by the kernel, as on a route whose congctl is locked */
};

#endif
