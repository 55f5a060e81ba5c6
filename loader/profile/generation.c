// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "generation.h"
#include "ops_map.h"

#include <bpf/bpf.h>
#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#define MAX_PROGRAM_MAPS 128
/* A later layout may have a longer identity. */
#define MAX_IDENTITY_SIZE 4096

static const struct {
	const char *name;
	enum bpf_map_type type;
	__u32 key_size, value_size; /* a value size of 0 depends on the layout */
} shapes[PROFILE_FDS] = {
	[PROFILE_DEFAULTS] = {DEFAULTS_MAP, BPF_MAP_TYPE_HASH, 8, CUBIC_NAME_SIZE},
	[PROFILE_IDENTITY] = {CUBIC_IDENTITY_MAP, BPF_MAP_TYPE_ARRAY, 4, 0},
	[PROFILE_TUNING] = {CUBIC_TUNING_MAP, BPF_MAP_TYPE_ARRAY, 4, 0},
	[PROFILE_FLOWS] = {CUBIC_FLOWS_MAP, BPF_MAP_TYPE_HASH, 8, 0},
	[PROFILE_PEERS] = {CUBIC_PEERS_MAP, BPF_MAP_TYPE_LRU_HASH, sizeof(struct cubic_peer_key),
			   sizeof(struct cubic_peer)},
	[PROFILE_TOTALS] = {CUBIC_TOTALS_MAP, BPF_MAP_TYPE_PERCPU_ARRAY, 4, 0},
	[PROFILE_LISTENER] = {CUBIC_LISTENER_MAP, BPF_MAP_TYPE_ARRAY, 4,
			      sizeof(struct cubic_listener)},
	[PROFILE_EVENTS] = {CUBIC_EVENTS_MAP, BPF_MAP_TYPE_RINGBUF, 0, 0},
};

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
	return !shapes[which].value_size || info->value_size == shapes[which].value_size;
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
		profile->value_sizes[i] = info.value_size;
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

static bool has_layout(const struct profile *profile, const struct layout *layout)
{
	return layout && profile->value_sizes[PROFILE_TUNING] == layout_tuning_size(layout) &&
	       profile->value_sizes[PROFILE_FLOWS] == layout->flow_size &&
	       profile->value_sizes[PROFILE_TOTALS] == layout->totals_size &&
	       profile->fds[PROFILE_LISTENER] >= 0 && profile->fds[PROFILE_EVENTS] >= 0;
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
	memcpy(identity, value, sizeof(*identity));
	identity->version[sizeof(identity->version) - 1] = '\0';
	/* The version is printed in JSON and in metrics as it is. */
	for (char *at = identity->version; *at; at++)
		if (!isalnum((unsigned char)*at) && !strchr(".-+~", *at))
			*at = '_';

	profile->known = has_layout(profile, layout_find(identity->layout));
	if (profile->known) {
		profile->layout = layout_find(identity->layout);
	} else {
		close_from(profile, PROFILE_TUNING);
		*identity = (struct cubic_identity){.magic = identity->magic,
						    .layout = identity->layout};
		profile->max_flows = 0;
	}
	return identity->magic == CUBIC_MAGIC;
}

int profile_open(struct profile *profile, __u32 id, const char *name, struct failure *failure)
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

void profile_close(struct profile *profile)
{
	close_from(profile, 0);
}
