// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "changes.h"
#include "cli.h"
#include "config/change.h"
#include "rules/rules.h"

#include <string.h>
#include <unistd.h>

/* All or none, as far as one request holds them. */
static int upgrade_profiles(const struct profile_list *list, bool force, struct failure *failure)
{
	struct load_request request = {.replace = true, .force = force};
	struct config *config = &request.config;

	foreach(profile, list) {
		if (profile->draining)
			continue;
		if (config->count == CONFIG_MAX_PROFILES) {
			if (load_and_tell(&request, failure))
				return -1;
			config->count = 0;
		}
		memcpy(config->items[config->count++].name, profile->name, CUBIC_NAME_SIZE);
	}
	if (config->count)
		return load_and_tell(&request, failure);
	puts("no profile is loaded, so none was upgraded");
	return 0;
}

int command_upgrade(const struct arguments *arguments, struct failure *failure)
{
	const char *name = arguments->options[OPT_NAME];
	int lock = change_begin(failure), status;
	struct profile_list list;

	if (lock < 0)
		return -1;
	status = profiles_find(&list, name, failure);
	if (!status && name && !profiles_active(&list, name))
		status = profile_fail_absent(name, failure);
	status = status ?: upgrade_profiles(&list, arguments->options[OPT_FORCE], failure);
	if (!status && !name)
		status = rules_upgrade(failure);
	if (status > 0)
		puts("rules and trials: replaced");
	profiles_free(&list);
	close(lock);
	return status < 0 ? -1 : 0;
}
