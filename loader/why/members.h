/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The cgroups that a selector's unit or cgroup takes in. Needs no privilege. */
#ifndef WHY_MEMBERS_H
#define WHY_MEMBERS_H

#include "base/cgroup.h"

#include <stddef.h>

/* Their ids, in order. None stands for all. */
struct members {
	__u64 *items;
	size_t count;
};

/* Finds those that exist now, and fills in the cgroup of a unit. Free them also after a failure. */
int members_find(struct members *members, struct selector *selector, struct failure *failure);
void members_free(struct members *members);

bool members_include(const struct members *members, __u64 cgroup_id);

#endif
