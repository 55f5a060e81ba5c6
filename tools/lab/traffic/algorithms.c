// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "algorithms.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "profile/controller.h"
#include "profile/parameters.h"

/* The flow table is read only in runs of a few flows. A large one is slow to read and to create. */
#define PROFILE_MAX_FLOWS 64

static struct own_profile {
	char name[CUBIC_NAME_SIZE];
	struct cubic_params params;
	struct profile_list found;
} profiles[MAX_GROUPS];
static int profile_count;

bool algorithm_available(const char *name)
{
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
	bool available;

	if (fd < 0)
		return false;
	available = !setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, name, strlen(name));
	close(fd);
	return available;
}

bool algorithm_in_linux(const char *name)
{
	static const char *const names[] = {
		"bbr",      "bic",   "cdg",      "cubic",    "dctcp", "highspeed",
		"htcp",     "hybla", "illinois", "lp",       "nv",    "reno",
		"scalable", "vegas", "veno",     "westwood", "yeah",
	};

	for (int i = 0; i < LENGTH(names); i++)
		if (!strcmp(name, names[i]))
			return true;
	return false;
}

static void remove_profiles(void)
{
	struct failure failure;

	while (profile_count)
		if (controller_unload(profiles[--profile_count].name, &failure))
			lab_error("%s", failure.text);
}

static const char *register_profile(const struct cubic_params *params)
{
	static bool removal_arranged;
	struct own_profile *profile;
	struct failure failure;

	if (profile_count == LENGTH(profiles)) {
		lab_error("the flows need more than %d sets of parameters", LENGTH(profiles));
		return NULL;
	}
	if (!removal_arranged)
		removal_arranged = !atexit(remove_profiles);
	profile = &profiles[profile_count];
	profile->params = *params;
	snprintf(profile->name, sizeof(profile->name), "lab%u_%u",
		 (unsigned int)getpid() % 10000000, (unsigned int)profile_count % 100);
	if (controller_load(profile->name, params, PROFILE_MAX_FLOWS, &failure)) {
		lab_error("%s", failure.text);
		return NULL;
	}
	profile_count++;
	if (profiles_find(&profile->found, profile->name, &failure) < 0 || !profile->found.count) {
		lab_error("the profile %s has gone again", profile->name);
		return NULL;
	}
	return profile->name;
}

const struct profile *algorithm_profile(const struct group *group)
{
	for (int i = 0; i < profile_count; i++)
		if (!params_differ(&profiles[i].params, &group->params))
			return profiles[i].found.items;
	return NULL;
}

const char *algorithm_prepare(const struct group *group)
{
	const struct profile *known;

	if (!group->ours) {
		if (algorithm_available(group->cc))
			return group->cc;
		lab_error("the kernel has no congestion control '%s'", group->cc);
		return NULL;
	}
	known = algorithm_profile(group);
	return known ? known->name : register_profile(&group->params);
}

const char *algorithm_build(void)
{
	static char build[32];
	const void *object;
	size_t size;

	if (!*build) {
		object = controller_image(&size);
		snprintf(build, sizeof(build), "%s+%08x", CUBIC_VERSION,
			 (unsigned int)lab_hash(object, size));
	}
	return build;
}
