// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "owners.h"

#include <search.h>
#include <stdlib.h>

/* An owner begins with its id, so either serves as a key. */
static int compare(const void *left, const void *right)
{
	__u64 a = *(const __u64 *)left, b = *(const __u64 *)right;

	return (a > b) - (a < b);
}

const struct owner *owners_find(struct owners *owners, __u64 cgroup_id)
{
	static const struct owner nobody;
	struct owner **known = tfind(&cgroup_id, &owners->tree, compare), *owner;

	if (known)
		return *known;
	owner = cgroup_id ? calloc(1, sizeof(*owner)) : NULL;
	if (!owner)
		return &nobody;
	if (!owners->tree)
		owners->mounted = cgroup_mounted(&owners->mount);
	owner->cgroup_id = cgroup_id;
	if (owners->mounted && !cgroup_path_of(&owners->mount, cgroup_id, owner->cgroup))
		unit_of_cgroup(owner->cgroup, owner->unit);
	if (tsearch(owner, &owners->tree, compare))
		return owner;
	free(owner);
	return &nobody;
}

void owners_free(struct owners *owners)
{
	tdestroy(owners->tree, free);
	owners->tree = NULL;
}

const char *owner_name(const struct owner *owner)
{
	return owner->unit[0] ? owner->unit : owner->cgroup[0] ? owner->cgroup : "-";
}
