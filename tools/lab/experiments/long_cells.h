/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The links of the long-flows experiment, in groups: some listed, and some at random. */
#ifndef LAB_LONG_CELLS_H
#define LAB_LONG_CELLS_H

#include "study.h"

enum long_group {
	LONG_LOSSY,
	LONG_JITTERY,
	LONG_DEEP,
	LONG_CELLULAR,
	LONG_SHARED,
	LONG_AQM,
	LONG_ECN,
	LONG_LATECOMER,
	LONG_POLICER,
	LONG_WEB,       /* transfers to one peer come and go beside established flows */
	LONG_NEW_PEERS, /* the same, each to another peer */
	LONG_TRAPS,     /* what might mislead a sender that watches the delay */
	LONG_GROUPS,
};

/* The times in a cell's options are for a run of this length. */
#define LONG_RUN_S 25

struct long_cell {
	enum long_group group;
	char name[64];
	double mbit, rtt_ms, bdps; /* with no rate, `options` has the whole link */
	int own;                   /* flows of the contender */
	int theirs;                /* flows of the kernel's CUBIC beside them */
	char options[MAX_TRACE_NAME + 128];
	char own_keys[32], their_keys[32];
};

/* The `nth` cell of a group, from 0, the listed ones first. Returns false past the last. */
bool long_cell(const struct study *study, enum long_group group, int nth, struct long_cell *cell);

/* The options of `cubic-lab run` for a cell with a contender. The caller frees them. */
char *long_cell_options(const struct study *study, const struct long_cell *cell, const char *flow);

#endif
