// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "defaults.h"
#include "base/netns.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#define MAX_NAMESPACES 4096

int defaults_map(const struct profile_list *list, const char *name)
{
	foreach(profile, list)
		if (!strcmp(profile->name, name) && profile->fds[PROFILE_DEFAULTS] >= 0)
			return profile->fds[PROFILE_DEFAULTS];
	return -1;
}

static bool is_default(const char *name)
{
	char current[CUBIC_NAME_SIZE];

	netns_default(current);
	return !strcmp(current, name);
}

static bool recall(int map, __u64 cookie, char earlier[CUBIC_NAME_SIZE])
{
	bool found = map >= 0 && !bpf_map_lookup_elem(map, &cookie, earlier);

	earlier[found ? CUBIC_NAME_SIZE - 1 : 0] = '\0';
	return found;
}

/* Returns how many cookies the map has. They are collected first, as the map is about to change. */
static size_t list_cookies(int map, __u64 cookies[MAX_NAMESPACES])
{
	size_t count = 0;

	while (map >= 0 && count < MAX_NAMESPACES &&
	       !bpf_map_get_next_key(map, count ? &cookies[count - 1] : NULL, &cookies[count]))
		count++;
	return count;
}

/*
 * Profiles that displaced one another in a namespace form a chain. This takes `name` out of it:
 * whichever displaced it now remembers what `name` displaced. A cookie of 0 is every namespace.
 */
static void unchain(const struct profile_list *list, const char *name, __u64 only_cookie)
{
	foreach(profile, list) {
		int map = profile->fds[PROFILE_DEFAULTS];
		__u64 cookies[MAX_NAMESPACES] = {only_cookie};
		size_t count = only_cookie ? 1 : list_cookies(map, cookies);

		for (size_t i = 0; i < count; i++) {
			char earlier[CUBIC_NAME_SIZE];

			if (!recall(map, cookies[i], earlier) || strcmp(earlier, name) != 0)
				continue;
			recall(defaults_map(list, name), cookies[i], earlier);
			bpf_map_update_elem(map, &cookies[i], earlier, BPF_EXIST);
		}
	}
}

struct stale {
	__u64 cookies[MAX_NAMESPACES];
	size_t count;
};

static int spare_namespace(void *context, struct failure *failure)
{
	struct stale *stale = context;
	__u64 cookie;

	if (netns_cookie(&cookie, failure))
		return -1;
	for (size_t i = 0; i < stale->count; i++)
		if (stale->cookies[i] == cookie)
			stale->cookies[i] = stale->cookies[--stale->count];
	return 0;
}

/* A full map is first cleared of the namespaces that are gone. */
static int remember(int map, __u64 cookie, const char *earlier, struct failure *failure)
{
	struct stale stale;

	if (!bpf_map_update_elem(map, &cookie, earlier, BPF_ANY))
		return 0;
	if (errno == E2BIG) {
		stale.count = list_cookies(map, stale.cookies);
		if (netns_visit(spare_namespace, &stale, failure))
			return -1;
		for (size_t i = 0; i < stale.count; i++)
			bpf_map_delete_elem(map, &stale.cookies[i]);
		if (!bpf_map_update_elem(map, &cookie, earlier, BPF_ANY))
			return 0;
	}
	return fail_errno(failure, "record the earlier default");
}

static int ensure_map(struct profile *profile, struct failure *failure)
{
	LIBBPF_OPTS(bpf_map_create_opts, options, .map_flags = BPF_F_NO_PREALLOC);
	int *map = &profile->fds[PROFILE_DEFAULTS];

	if (*map >= 0)
		return 0;
	*map = bpf_map_create(BPF_MAP_TYPE_HASH, DEFAULTS_MAP, sizeof(__u64), CUBIC_NAME_SIZE,
			      MAX_NAMESPACES, &options);
	if (*map < 0 || bpf_prog_bind_map(profile->fds[PROFILE_PROGRAM], *map, NULL))
		return fail_errno(failure, "record the earlier default");
	return 0;
}

int defaults_claim(const struct profile_list *list, const char *name, struct failure *failure)
{
	struct profile *profile = profiles_active(list, name);
	char earlier[CUBIC_NAME_SIZE];
	__u64 cookie;

	if (!profile)
		return profile_fail_absent(name, failure);
	netns_default(earlier);
	if (strcmp(earlier, name) != 0) {
		if (netns_cookie(&cookie, failure))
			return -1;
		unchain(list, name, cookie);
		if (ensure_map(profile, failure) ||
		    remember(profile->fds[PROFILE_DEFAULTS], cookie, earlier, failure))
			return -1;
	}
	return netns_set_default(name, failure);
}

/*
 * Gives this namespace the default that it had before `name`. Failing that, it gets `inherited`,
 * as a new namespace would. Only the initial namespace may take a cubic that is not yet allowed.
 */
static int restore(int map, const char *name, const char *inherited, struct failure *failure)
{
	char earlier[CUBIC_NAME_SIZE];
	const char *const choices[] = {earlier, inherited, "cubic", "reno"};
	__u64 cookie;

	if (netns_cookie(&cookie, failure))
		return -1;
	recall(map, cookie, earlier);
	for (size_t i = 0; i < sizeof(choices) / sizeof(*choices); i++) {
		if (!choices[i][0] || !strcmp(choices[i], name) ||
		    netns_set_default(choices[i], failure))
			continue;
		if (map >= 0)
			bpf_map_delete_elem(map, &cookie);
		notice("the default of network namespace %u is now %s", netns_inode(), choices[i]);
		return 0;
	}
	return -1;
}

int defaults_release(const struct profile_list *list, const char *name, struct failure *failure)
{
	int map = defaults_map(list, name);
	char earlier[CUBIC_NAME_SIZE];
	__u64 cookie;

	if (!is_default(name))
		return 0;
	if (netns_cookie(&cookie, failure))
		return -1;
	if (!recall(map, cookie, earlier))
		return 0;
	return restore(map, name, "", failure) ? -1 : 1;
}

struct sweep {
	const char *name;
	int map, count;
	char inherited[CUBIC_NAME_SIZE]; /* the default of the first namespace visited */
};

static int release_here(void *context, struct failure *failure)
{
	struct sweep *sweep = context;

	if (is_default(sweep->name)) {
		if (restore(sweep->map, sweep->name, sweep->inherited, failure))
			return -1;
		sweep->count++;
	}
	if (!sweep->inherited[0])
		netns_default(sweep->inherited);
	return 0;
}

int defaults_release_all(const struct profile_list *list, const char *name, struct failure *failure)
{
	struct sweep sweep = {.name = name, .map = defaults_map(list, name)};

	unchain(list, name, 0);
	return netns_visit(release_here, &sweep, failure) ? -1 : sweep.count;
}

static int check_here(void *context, struct failure *failure)
{
	struct sweep *sweep = context;

	if (!is_default(sweep->name))
		return 0;
	sweep->count++;
	return netns_set_default(NULL, failure);
}

int defaults_check(const char *name, struct failure *failure)
{
	struct sweep sweep = {.name = name};

	return netns_visit(check_here, &sweep, failure) ? -1 : sweep.count;
}

static int refresh_here(void *name, struct failure *failure)
{
	return is_default(name) ? netns_set_default(name, failure) : 0;
}

int defaults_refresh(const char *name, struct failure *failure)
{
	return netns_visit(refresh_here, (void *)name, failure);
}
