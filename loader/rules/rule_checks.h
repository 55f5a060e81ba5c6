/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Whether what a rule or a trial names exists on this machine. */
#ifndef LOADER_RULE_CHECKS_H
#define LOADER_RULE_CHECKS_H

#include "selector.h"

/* Checks that the kernel has the algorithm, or can load its module. */
int algorithm_require(const char *name, struct failure *failure);

/* Finds a unit's cgroup. A cgroup that does not exist yet is a failure, or else only a notice. */
int selector_resolve(struct selector *selector, bool must_exist, struct failure *failure);

#endif
