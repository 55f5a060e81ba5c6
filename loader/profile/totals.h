/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A generation's counters. */
#ifndef LOADER_TOTALS_H
#define LOADER_TOTALS_H

#include "profile.h"

struct json_object;

/* Adds up the counters of all CPUs. Those that an older layout lacks are 0. */
int totals_read(const struct profile *profile, struct cubic_totals *totals,
		struct failure *failure);

/* The flows that are open now, listed or not. */
__u64 totals_live_flows(const struct cubic_totals *totals);

/* The word for why a first slow start ended. */
const char *exit_word(enum cubic_exit cause);

/* The words for the largest first flight of a size class, and for how one fared. */
const char *first_size_word(int size);
const char *verdict_word(enum cubic_verdict verdict);

/* An object with the struct's fields but the RTTs. Its arrays are objects, keyed by word. */
struct json_object *totals_to_json(const struct cubic_totals *totals);

#endif
