// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "cli.h"
#include "config/tuning.h"

int command_set(const struct arguments *arguments, struct failure *failure)
{
	const char *name = chosen_name(arguments);
	struct param_changes changes;
	struct cubic_params params;

	if (!arguments->assignments[0])
		return fail_input(failure, "nothing to set; give KEY=VALUE, as in beta=0.8");
	if (chosen_changes(arguments, &changes, failure) ||
	    tuning_set(name, &changes, &params, failure))
		return -1;
	printf("%s:", name);
	for (const struct param *row = param_table; row < param_table + PARAM_TABLE_SIZE; row++)
		if (changes.given[row - param_table])
			printf(" %s=%s", row->key, param_format(row, param_get(row, &params)).text);
	putchar('\n');
	return 0;
}
