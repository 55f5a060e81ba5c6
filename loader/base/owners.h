/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Whose a flow is: the cgroup of its socket, and the systemd unit that has that cgroup. */
#ifndef LOADER_OWNERS_H
#define LOADER_OWNERS_H

#include "unit.h"

struct json_object;

/* Each text is empty if it is not known, as when the cgroup is gone. */
struct owner {
	__u64 cgroup_id;
	char cgroup[CGROUP_PATH_SIZE];
	char unit[CGROUP_NAME_SIZE];
};

/* Those that have been looked up. All zero is none. */
struct owners {
	void *tree;
	bool mounted;
	struct cgroup_place mount;
};

/* Never NULL, and valid until owners_free(). */
const struct owner *owners_find(struct owners *owners, __u64 cgroup_id);

/* Frees and empties them. */
void owners_free(struct owners *owners);

/* The unit, or else the cgroup, or else "-". */
const char *owner_name(const struct owner *owner);

/* The same, with '?' for each byte that is not printable ASCII. Returns `out`. */
const char *owner_label(const struct owner *owner, char out[CGROUP_PATH_SIZE]);

/* Adds "cgroup" and "unit", cleaned likewise; null if unknown. */
void owner_add_to_json(struct json_object *object, const struct owner *owner);

#endif
