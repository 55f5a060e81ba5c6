// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "profile.h"
#include "ops_map.h"

#include <bpf/bpf.h>
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NAME_CHARACTERS  "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_."
#define MAX_PROGRAM_MAPS 128
/* A later layout may have a longer identity. */
#define MAX_IDENTITY_SIZE 4096

static const struct {
	const char *name;
	enum bpf_map_type type;
	__u32 key_size, value_size;
} shapes[PROFILE_FDS] = {
	[PROFILE_DEFAULTS] = {DEFAULTS_MAP, BPF_MAP_TYPE_HASH, 8, CUBIC_NAME_SIZE},
	[PROFILE_IDENTITY] = {CUBIC_IDENTITY_MAP, BPF_MAP_TYPE_ARRAY, 4, 0},
	[PROFILE_TUNING] = {CUBIC_TUNING_MAP, BPF_MAP_TYPE_ARRAY, 4, sizeof(struct cubic_tuning)},
	[PROFILE_FLOWS] = {CUBIC_FLOWS_MAP, BPF_MAP_TYPE_HASH, 8, sizeof(struct cubic_flow_info)},
	[PROFILE_TOTALS] = {CUBIC_TOTALS_MAP, BPF_MAP_TYPE_PERCPU_ARRAY, 4,
			    sizeof(struct cubic_totals)},
	[PROFILE_LISTENER] = {CUBIC_LISTENER_MAP, BPF_MAP_TYPE_ARRAY, 4,
			      sizeof(struct cubic_listener)},
	[PROFILE_EVENTS] = {CUBIC_EVENTS_MAP, BPF_MAP_TYPE_RINGBUF, 0, 0},
};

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

static void close_from(struct profile *profile, enum profile_fd first)
{
	for (int i = first; i < PROFILE_FDS; i++) {
		if (profile->fds[i] >= 0)
			close(profile->fds[i]);
		profile->fds[i] = -1;
	}
}

/* Returns a descriptor, or -1 with errno. */
static int open_map(__u32 id, struct bpf_map_info *info)
{
	__u32 size = sizeof(*info);
	int fd = bpf_map_get_fd_by_id(id);

	memset(info, 0, size);
	if (fd >= 0 && bpf_obj_get_info_by_fd(fd, info, &size)) {
		close(fd);
		return -1;
	}
	return fd < 0 ? -1 : fd;
}

static bool has_shape(const struct bpf_map_info *info, enum profile_fd which)
{
	if (strcmp(info->name, shapes[which].name) != 0 || info->type != shapes[which].type ||
	    info->key_size != shapes[which].key_size)
		return false;
	if (which == PROFILE_IDENTITY)
		return info->value_size <= MAX_IDENTITY_SIZE;
	return info->value_size == shapes[which].value_size;
}

static int adopt_map(struct profile *profile, __u32 id)
{
	struct bpf_map_info info;
	int fd;

	for (int i = 0; i < PROFILE_FDS; i++)
		if (profile->map_ids[i] == id)
			return 0;
	fd = open_map(id, &info);
	if (fd < 0)
		return -1;
	for (int i = PROFILE_DEFAULTS; i < PROFILE_FDS; i++) {
		if (profile->fds[i] >= 0 || !has_shape(&info, i))
			continue;
		profile->fds[i] = fd;
		profile->map_ids[i] = id;
		if (i == PROFILE_FLOWS)
			profile->max_flows = info.max_entries;
		return 0;
	}
	close(fd);
	return 0;
}

static int adopt_program(struct profile *profile, __u32 id)
{
	__u32 map_ids[MAX_PROGRAM_MAPS] = {0};
	struct bpf_prog_info info = {.nr_map_ids = MAX_PROGRAM_MAPS,
				     .map_ids = (unsigned long)map_ids};
	__u32 size = sizeof(info);
	int fd = bpf_prog_get_fd_by_id(id), status;

	if (fd < 0)
		return -1;
	status = bpf_obj_get_info_by_fd(fd, &info, &size);
	for (size_t i = 0; !status && i < MAX_PROGRAM_MAPS && map_ids[i]; i++)
		status = adopt_map(profile, map_ids[i]);
	if (profile->fds[PROFILE_PROGRAM] < 0)
		profile->fds[PROFILE_PROGRAM] = fd;
	else
		close(fd);
	return status;
}

/* Returns whether the maps are a profile's, of whichever layout. */
static bool identify(struct profile *profile)
{
	struct cubic_identity *identity = &profile->identity;
	char value[MAX_IDENTITY_SIZE] = {0};
	__u32 zero = 0;

	if (profile->fds[PROFILE_IDENTITY] < 0 ||
	    bpf_map_lookup_elem(profile->fds[PROFILE_IDENTITY], &zero, value))
		return false;
	memcpy(identity, value, sizeof(*identity) - 1);
	/* The version is printed in JSON and in metrics as it is. */
	for (char *at = identity->version; *at; at++)
		if (!isalnum((unsigned char)*at) && !strchr(".-+~", *at))
			*at = '_';

	profile->known = identity->layout == CUBIC_LAYOUT;
	for (int i = PROFILE_TUNING; i < PROFILE_FDS; i++)
		profile->known &= profile->fds[i] >= 0;
	if (!profile->known) {
		close_from(profile, PROFILE_TUNING);
		memset(identity->version, 0, sizeof(identity->version));
		profile->max_flows = 0;
	}
	return identity->magic == CUBIC_MAGIC;
}

/* Returns 1 if map `id` is a profile that is wanted, 0 if it is not, or -1. */
static int inspect(struct profile *profile, __u32 id, const char *name, struct failure *failure)
{
	struct bpf_map_info info;
	struct ops_map ops;

	*profile = (struct profile){.id = id};
	memset(profile->fds, -1, sizeof(profile->fds));
	profile->fds[PROFILE_OPS] = open_map(id, &info);
	if (profile->fds[PROFILE_OPS] < 0)
		return errno == ENOENT ? 0 : fail_errno(failure, "open a BPF map");
	if (info.type != BPF_MAP_TYPE_STRUCT_OPS || strcmp(info.name, CUBIC_OPS_MAP) != 0)
		return 0;
	if (ops_map_read(profile->fds[PROFILE_OPS], &info, &ops, failure))
		return -1;
	if ((!ops.registered && !ops.users) || (name && strcmp(name, ops.name) != 0))
		return 0;

	memcpy(profile->name, ops.name, sizeof(profile->name));
	profile->draining = !ops.registered;
	profile->users = ops.users;
	for (size_t i = 0; i < ops.program_count; i++)
		if (adopt_program(profile, ops.program_ids[i]))
			return fail_errno(failure, "open a profile's programs and maps");
	return identify(profile);
}

/* Takes over the profile's descriptors, if it succeeds. */
static int append(struct profile_list *list, struct profile *profile, struct failure *failure)
{
	struct profile *items;

	/* A generation that was reinstated has two struct_ops maps, and the later one counts. */
	foreach(earlier, list) {
		if (earlier->map_ids[PROFILE_IDENTITY] != profile->map_ids[PROFILE_IDENTITY])
			continue;
		profile->users += earlier->users;
		close_from(earlier, 0);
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
		int found = inspect(&profile, id, name, failure);

		if (found > 0 && !append(list, &profile, failure))
			continue;
		close_from(&profile, 0);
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
		close_from(profile, 0);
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

	if (!profile) {
		profile_fail_absent(name, failure);
		return NULL;
	}
	return profile_check_layout(profile, failure) ? NULL : profile;
}

int profile_check_layout(const struct profile *profile, struct failure *failure)
{
	if (profile->known)
		return 0;
	return fail(failure,
		    "%s has an unknown map layout (%u; this build reads %u); "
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

const char *profile_state(const struct profile *profile)
{
	return profile->draining ? "draining" : "active";
}
