// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "changes.h"
#include "cli.h"
#include "config/change.h"

#include <unistd.h>

/* Lays the command line over the one profile of the request. */
static int apply_arguments(const struct arguments *arguments, struct config *config,
			   struct failure *failure)
{
	const char *max_flows = arguments->options[OPT_MAX_FLOWS];
	struct profile_spec *spec = config->items;
	struct param_changes changes;

	if (!arguments->assignments[0] && !max_flows && !arguments->options[OPT_DEFAULT])
		return 0;
	if (config->count != 1)
		return fail_input(failure,
				  "the file has %zu profiles; say with --name which is meant",
				  config->count);
	if (chosen_changes(arguments, &changes, failure))
		return -1;
	param_changes_merge(&spec->changes, &changes);
	if (arguments->options[OPT_DEFAULT])
		spec->values[SPEC_DEFAULT] = true;
	if (!max_flows)
		return 0;
	return param_parse(&spec_table[SPEC_MAX_FLOWS], max_flows, false,
			   &spec->values[SPEC_MAX_FLOWS], failure);
}

static int load(struct load_request *request, struct failure *failure)
{
	struct name_list before = request->replace ? profiles_loaded() : (struct name_list){""};

	/* Trying a file that has only profiles must not cost the machine its rules. */
	request->with_rules = request->config.rules.count;
	if (load_and_tell(request, failure))
		return -1;
	for (size_t i = 0; request->replace && i < request->config.count; i++)
		if (request->results[i].action == LOAD_NEW)
			notice("--replace replaced nothing, as %s was not loaded (loaded before: %s); "
			       "'cubicctl upgrade' replaces all that is loaded, and "
			       "'cubicctl unload --name %s' takes this one off again",
			       request->config.items[i].name, before.text,
			       request->config.items[i].name);
	return 0;
}

int command_load(const struct arguments *arguments, struct failure *failure)
{
	struct load_request request = {
		.replace = arguments->options[OPT_REPLACE],
		.force = arguments->options[OPT_FORCE],
		.exact = arguments->options[OPT_CONFIG],
		.config.count = 1,
	};
	struct config *config = &request.config;
	int lock, status;

	snprintf(config->items[0].name, CUBIC_NAME_SIZE, "%s", chosen_name(arguments));
	if (request.exact && chosen_config(arguments, request.force, config, failure))
		return -1;
	lock = apply_arguments(arguments, config, failure) ?: change_begin(failure);
	status = lock < 0 ? -1 : load(&request, failure);
	if (lock >= 0)
		close(lock);
	config_free(config);
	return status;
}
