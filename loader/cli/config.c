// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "cli.h"
#include "config/change.h"
#include "profile/snapshot.h"
#include "rules/rules.h"

#include <unistd.h>

static int gather(const char *name, struct config *config, struct failure *failure)
{
	struct profile_list list;
	int status = profiles_find(&list, name, failure);

	foreach(profile, &list) {
		if (status || profile->draining)
			continue;
		if (config->count == CONFIG_MAX_PROFILES)
			status = fail(failure,
				      "a file holds at most %d profiles; choose with --name",
				      CONFIG_MAX_PROFILES);
		else
			status =
				snapshot_profile(profile, &config->items[config->count++], failure);
	}
	profiles_free(&list);
	if (!status && !name)
		status = rules_read(&config->rules, failure);
	if (!status && !config->count && !config->rules.count)
		return require_readable(&list, name, failure);
	return status;
}

/* The output is meant to replace a file, so it is whole or there is none. */
int command_config(const struct arguments *arguments, struct failure *failure)
{
	int lock = change_begin(failure), status;
	struct config config = {0};

	if (lock < 0)
		return -1;
	status = gather(arguments->options[OPT_NAME], &config, failure);
	close(lock);
	if (!status)
		config_print(stdout, &config);
	config_free(&config);
	return status;
}
