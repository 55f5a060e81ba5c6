// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "generation.h"
#include "ops_map.h"

#include <bpf/bpf.h>
#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

/* A later layout may have a longer identity. */
#define MAX_IDENTITY_SIZE 4096

/* A size that is left out depends on the layout. */
static const struct map_shape shapes[PROFILE_FDS] = {
	[PROFILE_DEFAULTS] = {DEFAULTS_MAP, BPF_MAP_TYPE_HASH, 8, CUBIC_NAME_SIZE},
	[PROFILE_IDENTITY] = {CUBIC_IDENTITY_MAP, BPF_MAP_TYPE_ARRAY, 4, 0},
	[PROFILE_TUNING] = {CUBIC_TUNING_MAP, BPF_MAP_TYPE_ARRAY, 4, 0},
	[PROFILE_FLOWS] = {CUBIC_FLOWS_MAP, BPF_MAP_TYPE_HASH, 8, 0},
	[PROFILE_PEERS] = {CUBIC_PEERS_MAP, 0, 0, 0},
	[PROFILE_TOTALS] = {CUBIC_TOTALS_MAP, BPF_MAP_TYPE_PERCPU_ARRAY, 4, 0},
	[PROFILE_LISTENER] = {CUBIC_LISTENER_MAP, BPF_MAP_TYPE_ARRAY, 4,
			      sizeof(struct cubic_listener)},
	[PROFILE_EVENTS] = {CUBIC_EVENTS_MAP, BPF_MAP_TYPE_RINGBUF, 0, 0},
};

static int adopt_program(struct profile *profile, __u32 id)
{
	int fd = bpf_prog_get_fd_by_id(id), status;

	if (fd < 0)
		return -1;
	status = maps_of_program(fd, shapes, PROFILE_FDS, profile->fds, profile->maps);
	if (profile->fds[PROFILE_PROGRAM] < 0)
		profile->fds[PROFILE_PROGRAM] = fd;
	else
		close(fd);
	return status;
}

static bool has_layout(const struct profile *profile, const struct layout *layout)
{
	return layout && profile->maps[PROFILE_TUNING].value_size == layout_tuning_size(layout) &&
	       profile->maps[PROFILE_FLOWS].value_size == layout->flow_size &&
	       profile->maps[PROFILE_TOTALS].value_size == layout->totals_size &&
	       profile->maps[PROFILE_PEERS].key_size == layout->peer_key_size &&
	       profile->maps[PROFILE_PEERS].value_size == layout->peer_size &&
	       profile->fds[PROFILE_LISTENER] >= 0 && profile->fds[PROFILE_EVENTS] >= 0;
}

/* Returns whether the maps are a profile's, of whichever layout. */
static bool identify(struct profile *profile)
{
	struct cubic_identity *identity = &profile->identity;
	char value[MAX_IDENTITY_SIZE] = {0};
	__u32 zero = 0;

	if (profile->fds[PROFILE_IDENTITY] < 0 ||
	    profile->maps[PROFILE_IDENTITY].value_size > sizeof(value) ||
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
		profile->max_flows = profile->maps[PROFILE_FLOWS].max_entries;
	} else {
		close_all(profile->fds + PROFILE_TUNING, PROFILE_FDS - PROFILE_TUNING);
		*identity = (struct cubic_identity){.magic = identity->magic,
						    .layout = identity->layout};
	}
	return identity->magic == CUBIC_MAGIC;
}

int profile_open(struct profile *profile, __u32 id, const char *name, struct failure *failure)
{
	struct bpf_map_info info;
	struct ops_map ops;

	*profile = (struct profile){.id = id};
	memset(profile->fds, -1, sizeof(profile->fds));
	profile->fds[PROFILE_OPS] = map_open(id, &info);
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
	close_all(profile->fds, PROFILE_FDS);
}
