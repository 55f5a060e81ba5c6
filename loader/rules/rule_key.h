/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A selector as the program looks it up. */
#ifndef LOADER_RULE_KEY_H
#define LOADER_RULE_KEY_H

#include "rule_program.h"

/* Checks that a selector's cgroup is one that the program at `top` can match. Returns its depth. */
int rule_depth(const struct selector *selector, const struct cgroup_place *top,
	       struct failure *failure);

/* Makes the key of an entry, and sets its rank. */
int rule_key_make(struct rule_key *key, struct rule_entry *entry,
		  const struct rule_program *program, struct failure *failure);

#endif
