// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "changes.h"
#include "cli.h"
#include "config/change.h"

#include <unistd.h>

static int unload_named(const char *name, bool open, struct failure *failure)
{
	struct profile_list list;
	int status;

	if (profiles_find(&list, NULL, failure))
		return -1;
	status = unload_and_tell(&list, name, open, failure) ?: profile_fail_absent(name, failure);
	profiles_free(&list);
	return status < 0 ? -1 : 0;
}

int command_unload(const struct arguments *arguments, struct failure *failure)
{
	bool all = arguments->options[OPT_ALL], from_file = arguments->options[OPT_CONFIG];
	bool open = arguments->options[OPT_OPEN];
	struct config config = {0};
	int lock, status;

	if (all && (from_file || arguments->options[OPT_NAME]))
		return fail_input(failure, "--all goes with neither --name nor --config; keep one");
	if (from_file && chosen_config(arguments, true, &config, failure))
		return -1;
	lock = change_begin(failure);
	if (lock < 0)
		status = -1;
	else if (all || from_file)
		status = unload_many(all ? NULL : &config, open, failure);
	else
		status = unload_named(chosen_name(arguments), open, failure);
	if (lock >= 0)
		close(lock);
	config_free(&config);
	return status;
}
