// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "unload.h"
#include "defaults.h"
#include "ops_map.h"

#include <string.h>

int profile_unload(const struct profile_list *list, const char *name, struct failure *failure)
{
	const struct profile *active = profiles_active(list, name);
	bool ours = false;
	int released;

	foreach(profile, list)
		ours |= !strcmp(profile->name, name);
	if (!ours)
		return 0;
	/* In this order, a command that dies halfway can be run again. */
	if (defaults_check(name, failure) < 0)
		return -1;
	released = defaults_release_all(list, name, failure);
	if (released < 0 || (active && ops_map_unregister(active->fds[PROFILE_OPS], failure)))
		return -1;
	return active || released;
}
