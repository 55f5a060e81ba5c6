// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "profile.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_."

int profile_name_check(const char *name, struct failure *failure)
{
	size_t length = strlen(name);

	if (!length || length >= CUBIC_NAME_SIZE || strspn(name, NAME_CHARACTERS) != length)
		return fail_input(failure,
				  "'%.40s' is not a valid profile name; "
				  "use 1 to 15 letters, digits, '_' or '.'",
				  name);
	return 0;
}

/* Takes over the profile's descriptors, if it succeeds. */
static int append(struct profile_list *list, struct profile *profile, struct failure *failure)
{
	struct profile *items;

	/* A generation that was reinstated has two struct_ops maps, and the later one counts. */
	foreach(earlier, list) {
		if (earlier->maps[PROFILE_IDENTITY].id != profile->maps[PROFILE_IDENTITY].id)
			continue;
		profile->users += earlier->users;
		profile_close(earlier);
		*earlier = *profile;
		return 0;
	}
	items = reallocarray(list->items, list->count + 1, sizeof(*items));
	if (!items)
		return fail_memory(failure);
	items[list->count++] = *profile;
	list->items = items;
	return 0;
}

static int compare(const void *left, const void *right)
{
	const struct profile *a = left, *b = right;
	int order = strcmp(a->name, b->name);

	return order ? order : (a->id < b->id) - (a->id > b->id);
}

int profiles_find(struct profile_list *list, const char *name, struct failure *failure)
{
	__u32 id = 0;

	*list = (struct profile_list){0};
	while (!bpf_map_get_next_id(id, &id)) {
		struct profile profile;
		int found = profile_open(&profile, id, name, failure);

		if (found > 0 && !append(list, &profile, failure))
			continue;
		profile_close(&profile);
		if (found)
			goto failed;
	}
	if (errno != ENOENT) {
		failure_set_errno(failure, "list the kernel's BPF maps");
		goto failed;
	}
	if (list->count)
		qsort(list->items, list->count, sizeof(*list->items), compare);
	return 0;
failed:
	profiles_free(list);
	return -1;
}

void profiles_free(struct profile_list *list)
{
	foreach(profile, list)
		profile_close(profile);
	free(list->items);
	*list = (struct profile_list){0};
}

struct profile *profiles_active(const struct profile_list *list, const char *name)
{
	foreach(profile, list)
		if (!profile->draining && !strcmp(profile->name, name))
			return profile;
	return NULL;
}

struct profile *profiles_require(const struct profile_list *list, const char *name,
				 struct failure *failure)
{
	struct profile *profile = profiles_active(list, name);

	foreach(draining, list)
		if (!profile && !strcmp(draining->name, name))
			profile = draining;
	if (!profile) {
		profile_fail_absent(name, failure);
		return NULL;
	}
	if (profile->draining)
		notice("%s is unloaded, and lives on only for the connections that still use it",
		       name);
	return profile_check_layout(profile, failure) ? NULL : profile;
}

int profile_check_layout(const struct profile *profile, struct failure *failure)
{
	if (profile->known)
		return 0;
	return fail(failure,
		    "%s has an unknown map layout (%u; this build reads 1 to %u); "
		    "use the cubicctl that loaded it, or 'cubicctl upgrade --name %s --force', "
		    "which resets its parameters",
		    profile->name, profile->identity.layout, CUBIC_LAYOUT, profile->name);
}

struct name_list profiles_loaded(void)
{
	struct name_list names = {"none"};
	struct profile_list list;
	struct failure ignored;
	size_t used = 0;

	if (profiles_find(&list, NULL, &ignored))
		return (struct name_list){"unknown"};
	foreach(profile, &list) {
		bool full = used + 2 * sizeof(profile->name) > sizeof(names.text);

		if (profile->draining)
			continue;
		used += snprintf(names.text + used, sizeof(names.text) - used, "%s%s",
				 used ? ", " : "", full ? "..." : profile->name);
		if (full)
			break;
	}
	profiles_free(&list);
	return names;
}

int profile_fail_absent(const char *name, struct failure *failure)
{
	return fail(failure,
		    "%s is not loaded (loaded: %s); choose with --name, "
		    "or run 'cubicctl load --name %s'",
		    name, profiles_loaded().text, name);
}

void profile_mention_limits(const char *name, const struct cubic_identity *identity)
{
	if (identity->no_probe_read)
		notice("%s: multipath is missing, as the kernel's lockdown forbids reading MPTCP's "
		       "state; subflows run as separate flows, whatever 'multipath' says",
		       name);
}

void profile_mention_build(const char *name, const struct cubic_identity *identity)
{
	if (strcmp(identity->version, CUBIC_VERSION) != 0 || identity->layout != CUBIC_LAYOUT)
		notice("%s runs version %s with map layout %u; "
		       "'cubicctl upgrade --name %s' swaps in this build",
		       name, identity->version, identity->layout, name);
}

const char *profile_state(const struct profile *profile)
{
	return profile->draining ? "draining" : "active";
}
