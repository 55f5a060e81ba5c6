/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * Giving open connections another algorithm, in every network namespace that we can enter. They
 * keep their window. The caller holds the lock.
 */
#ifndef LOADER_MOVE_H
#define LOADER_MOVE_H

#include "abi/move.h"
#include "base/failure.h"

/* Moves those that have any generation of `name` to the default of their namespace. */
int move_off(const char *name, struct move_counts *counts, struct failure *failure);

/*
 * Moves those that the rule with this selector would take if they were new, to its algorithm. The
 * kernel does not tell a rule's earlier choice from the application's, so neither is kept.
 */
int move_to_rule(const struct selector *selector, struct move_counts *counts,
		 struct failure *failure);

#endif
