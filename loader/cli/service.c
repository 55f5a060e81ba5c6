// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* What the systemd unit runs. */
#include "change.h"
#include "changes.h"
#include "cli.h"
#include "started.h"

#include <unistd.h>

static int start(const struct arguments *arguments, bool again, struct failure *failure)
{
	struct load_request request = {.exact = true};
	bool made[CONFIG_MAX_PROFILES] = {0};
	int lock, status;

	if (!arguments->options[OPT_CONFIG])
		return fail_input(failure, "no file given; add --config FILE");
	if (chosen_config(arguments, false, &request.config, failure))
		return -1;
	lock = change_begin(failure);
	if (lock < 0)
		return -1;
	/* A unit that an earlier release started has no record, and what it loaded is its own. */
	status = started_record(&request.config, again && !started_any(), made, failure);
	status = status ?: load_and_tell(&request, failure);
	for (size_t i = 0; status && i < request.config.count; i++)
		if (made[i])
			started_forget(request.config.items[i].name);
	close(lock);
	return status;
}

int command_start(const struct arguments *arguments, struct failure *failure)
{
	return start(arguments, false, failure);
}

int command_reload(const struct arguments *arguments, struct failure *failure)
{
	return start(arguments, true, failure);
}

/* A profile that has been unloaded since stays unloaded. */
static int put_back(const char *name, const struct config *found, struct failure *failure)
{
	struct load_request request = {.config = *found, .exact = true};
	struct profile_list list;
	bool loaded;

	if (!found->count)
		return 0;
	if (profiles_find(&list, name, failure))
		return -1;
	loaded = profiles_active(&list, name);
	profiles_free(&list);
	if (loaded && load_and_tell(&request, failure))
		return -1;
	if (loaded)
		notice("%s was loaded before the start, and stays as it was then; "
		       "'cubicctl unload --name %s' takes it off",
		       name, name);
	started_forget(name);
	return 0;
}

static int take_off(const char *name, const struct config *found, struct failure *failure)
{
	struct config config = {.count = 1};

	if (found->count)
		return 0;
	snprintf(config.items[0].name, CUBIC_NAME_SIZE, "%s", name);
	if (unload_many(&config, failure))
		return -1;
	started_forget(name);
	return 0;
}

static int forget(const char *name, const struct config *found, struct failure *failure)
{
	(void)found;
	(void)failure;
	started_forget(name);
	return 0;
}

static int stop(const struct arguments *arguments, struct failure *failure)
{
	struct config config;
	int status;

	if (arguments->options[OPT_ALL])
		return unload_many(NULL, failure) ?: started_visit(forget, failure);
	if (started_any()) {
		/* In this order, since an unloaded profile hands back the default that it took. */
		status = started_visit(put_back, failure);
		return started_visit(take_off, failure) ?: status;
	}
	if (arguments->options[OPT_CONFIG])
		return chosen_config(arguments, true, &config, failure)
			       ?: unload_many(&config, failure);
	puts("nothing was started");
	return 0;
}

int command_stop(const struct arguments *arguments, struct failure *failure)
{
	int lock = change_begin(failure), status;

	if (lock < 0)
		return -1;
	status = stop(arguments, failure);
	close(lock);
	return status;
}
