// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "members.h"
#include "base/unit.h"

#include <fts.h>
#include <stdlib.h>
#include <sys/stat.h>

static int compare(const void *left, const void *right)
{
	__u64 a = *(const __u64 *)left, b = *(const __u64 *)right;

	return (a > b) - (a < b);
}

/* A cgroup's id is the inode number of its directory. */
static int collect(struct members *members, char *directory)
{
	FTS *tree = fts_open((char *[]){directory, NULL}, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
	int status = tree ? 0 : -1;

	for (const FTSENT *entry; !status && (entry = fts_read(tree));) {
		__u64 *items;

		if (entry->fts_info != FTS_D)
			continue;
		items = reallocarray(members->items, members->count + 1, sizeof(*items));
		if (items) {
			members->items = items;
			items[members->count++] = entry->fts_statp->st_ino;
		} else {
			status = -1;
		}
	}
	if (tree)
		fts_close(tree);
	return members->count ? status : -1;
}

int members_find(struct members *members, struct selector *selector, struct failure *failure)
{
	struct cgroup_place mount, place;

	*members = (struct members){0};
	if (!selector->unit[0] && !selector->cgroup[0])
		return 0;
	if (!cgroup_mounted(&mount))
		return fail(failure, "cgroup2 is not mounted; select with --port or --to");
	if (selector->unit[0] && unit_cgroup(selector->unit, selector->cgroup, failure))
		return -1;
	if (!cgroup_locate(&mount, selector->cgroup, &place))
		return selector->unit[0]
			       ? fail(failure, "%s is not running", selector->unit)
			       : fail_input(failure, "there is no cgroup %.200s", selector->cgroup);
	if (collect(members, place.directory))
		return fail_errno(failure, "list the cgroups");
	qsort(members->items, members->count, sizeof(*members->items), compare);
	return 0;
}

void members_free(struct members *members)
{
	free(members->items);
	*members = (struct members){0};
}

bool members_include(const struct members *members, __u64 cgroup_id)
{
	return !members->count ||
	       bsearch(&cgroup_id, members->items, members->count, sizeof(cgroup_id), compare);
}
