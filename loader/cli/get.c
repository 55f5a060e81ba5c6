// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "cli.h"
#include "config/change.h"
#include "profile/tuning_map.h"

#include <unistd.h>

static void print_params(const struct profile *profile, const struct cubic_params *params,
			 bool json)
{
	if (json) {
		print_json(tuning_to_json(profile, params));
		putchar('\n');
		return;
	}
	for (const struct param *row = param_table; row < param_table + PARAM_TABLE_SIZE; row++)
		if (tuning_has(profile, row))
			printf("%s=%s\n", row->key, param_format(row, param_get(row, params)).text);
}

static int get(const struct arguments *arguments, struct failure *failure)
{
	const char *name = chosen_name(arguments);
	const struct profile *profile;
	struct cubic_params params;
	struct profile_list list;
	int status;

	if (profiles_find(&list, name, failure))
		return -1;
	profile = profiles_require(&list, name, failure);
	status = profile ? tuning_read(profile, &params, failure) : -1;
	if (!status)
		print_params(profile, &params, arguments->options[OPT_JSON]);
	profiles_free(&list);
	return status;
}

int command_get(const struct arguments *arguments, struct failure *failure)
{
	struct failure ignored;
	int lock, status;

	if (!get(arguments, failure))
		return 0;
	/* The name may be missing only because a replacement is under way, or was cut short. */
	lock = change_begin(&ignored);
	if (lock < 0)
		return -1;
	status = get(arguments, failure);
	close(lock);
	return status;
}
