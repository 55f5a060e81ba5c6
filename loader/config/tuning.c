// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "tuning.h"
#include "change.h"

#include <unistd.h>

int tuning_set(const char *name, const struct param_changes *changes, struct cubic_params *result,
	       struct failure *failure)
{
	struct profile_list list = {0};
	const struct profile *newest;
	int lock, status = -1;

	if (profile_name_check(name, failure))
		return -1;
	lock = change_begin(failure);
	if (lock < 0)
		return -1;
	if (profiles_find(&list, name, failure))
		goto out;
	newest = profiles_require(&list, name, failure);
	if (!newest || tuning_check(newest, changes, failure) ||
	    tuning_change(newest, changes, result, failure))
		goto out;
	if (changes->given[PARAM_INDEX_multipath] && result->multipath != CUBIC_MP_UNCOUPLED)
		profile_mention_limits(newest->name, &newest->identity);
	if (changes->preset_given)
		profile_mention_build(newest->name, &newest->identity);
	tuning_spread(&list, name, changes);
	status = 0;
out:
	profiles_free(&list);
	close(lock);
	return status;
}
