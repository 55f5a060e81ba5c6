// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "change.h"
#include "cli.h"
#include "tuning_map.h"

#include <unistd.h>

static int read_params(const char *name, struct cubic_params *params, struct failure *failure)
{
	const struct profile *profile;
	struct profile_list list;
	int status;

	if (profiles_find(&list, name, failure))
		return -1;
	profile = profiles_require(&list, name, failure);
	status = profile ? tuning_read(profile, params, failure) : -1;
	profiles_free(&list);
	return status;
}

int command_get(const struct arguments *arguments, struct failure *failure)
{
	const char *name = chosen_name(arguments);
	struct cubic_params params;

	/* The name may be missing only because a replacement is under way, or was cut short. */
	if (read_params(name, &params, failure)) {
		struct failure ignored;
		int lock = change_begin(&ignored), status;

		if (lock < 0)
			return -1;
		status = read_params(name, &params, failure);
		close(lock);
		if (status)
			return -1;
	}
	if (arguments->options[OPT_JSON]) {
		print_json(params_to_json(&params));
		putchar('\n');
		return 0;
	}
	for (const struct param *row = param_table; row < param_table + PARAM_TABLE_SIZE; row++)
		printf("%s=%s\n", row->key, param_format(row, param_get(row, &params)).text);
	return 0;
}
