/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The field cases: traffic and links as people meet them. */
#ifndef LAB_CASES_H
#define LAB_CASES_H

#define LISTED_CASES 21

struct field_case {
	char name[64];
	char path[256];    /* options of `cubic-lab run`, with any competing flow */
	char traffic[128]; /* keys of the --flow that is timed */
};

/* The listed case with this number, from 0. */
struct field_case case_listed(int number);

/* The case with this number in the endless set that `draw` selects. */
struct field_case case_drawn(int draw, int number);

#endif
