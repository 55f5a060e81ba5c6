// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "owners.h"
#include "json_add.h"

#include <ctype.h>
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

/* Whoever has a cgroup delegated to them names those below it, with any bytes. */
static const char *printable(const char *text, char out[CGROUP_PATH_SIZE])
{
	size_t i = 0;

	for (; text[i]; i++)
		out[i] = isprint((unsigned char)text[i]) ? text[i] : (char)'?';
	out[i] = '\0';
	return out;
}

static struct json_object *text_or_null(const char *text)
{
	char clean[CGROUP_PATH_SIZE];

	return *text ? json_object_new_string(printable(text, clean)) : NULL;
}

const char *owner_label(const struct owner *owner, char out[CGROUP_PATH_SIZE])
{
	return printable(owner_name(owner), out);
}

void owner_add_to_json(struct json_object *object, const struct owner *owner)
{
	json_add(object, "cgroup", text_or_null(owner->cgroup));
	json_add(object, "unit", text_or_null(owner->unit));
}
