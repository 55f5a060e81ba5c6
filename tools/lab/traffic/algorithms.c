// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "algorithms.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "other_build.h"
#include "profile/controller.h"

/* Enough for the runs that share a profile. A large table is slow to read and to create. */
#define PROFILE_MAX_FLOWS 512

static struct own_profile {
	char name[CUBIC_NAME_SIZE];
	struct group group; /* the first that asked for it */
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

static const char *register_profile(const struct group *group)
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
	profile->group = *group;
	snprintf(profile->name, sizeof(profile->name), "lab%u_%u",
		 (unsigned int)getpid() % 10000000, (unsigned int)profile_count % 100);
	if (*group->object) {
		if (other_build_load(group, profile->name, PROFILE_MAX_FLOWS))
			return NULL;
	} else if (controller_load(profile->name, &group->params, PROFILE_MAX_FLOWS, &failure)) {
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

/* Another build has defaults of its own, so it matters which keys were given. */
static bool same_controller(const struct group *a, const struct group *b)
{
	return !params_differ(&a->params, &b->params) && !strcmp(a->object, b->object) &&
	       (!*a->object ||
		!memcmp(a->changes.given, b->changes.given, sizeof(a->changes.given)));
}

const struct profile *algorithm_profile(const struct group *group)
{
	for (int i = 0; i < profile_count; i++)
		if (same_controller(&profiles[i].group, group))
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
	return known ? known->name : register_profile(group);
}

/* A study asks for each of its runs, so the answers are kept. The empty path is this build's. */
static int code_hash(const char *path, uint64_t *hash)
{
	static struct {
		char *path;
		uint64_t hash;
	} * known;
	static int count;
	size_t size;

	for (int i = 0; i < count; i++) {
		*hash = known[i].hash;
		if (!strcmp(known[i].path, path))
			return 0;
	}
	if (!*path) {
		const void *image = controller_image(&size);

		*hash = lab_hash(image, size);
	} else if (other_build_hash(path, hash)) {
		return -1;
	}
	known = lab_append(known, count, sizeof(*known));
	known[count].path = lab_format("%s", path);
	known[count++].hash = *hash;
	return 0;
}

int algorithm_build(const struct scenario *scenario, char build[BUILD_SIZE])
{
	const char *version = CUBIC_VERSION;
	uint64_t all = 0, last = 0, hash;

	for (int i = 0; i < scenario->group_count; i++) {
		const struct group *group = &scenario->groups[i];

		if (!group->ours)
			continue;
		if (code_hash(group->object, &hash))
			return -1;
		if (hash != last)
			all = 3 * all + hash;
		last = hash;
		if (*group->object)
			version = "object";
	}
	if (!last && code_hash("", &all))
		return -1;
	snprintf(build, BUILD_SIZE, "%s+%08x", version, (unsigned int)all);
	return 0;
}
