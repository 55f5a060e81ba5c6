/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Measuring the connections of trials that are still open. */
#ifndef LOADER_OPEN_CONNECTIONS_H
#define LOADER_OPEN_CONNECTIONS_H

#include "rules/rule_program.h"
#include "trial.h"

/*
 * Adds to the trials' tallies what their open connections have delivered so far. Read the tallies
 * first: one that ends in between is then missed this once, and not counted twice.
 */
int open_connections_add(struct trial *trials, size_t count, const struct rule_program *program,
			 struct failure *failure);

#endif
