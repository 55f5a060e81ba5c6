// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "bpf_maps.h"

#include <bpf/bpf.h>
#include <string.h>
#include <unistd.h>

/* The kernel lets a program use 64, and more can be bound to it. */
#define MAX_PROGRAM_MAPS 128

int map_open(__u32 id, struct bpf_map_info *info)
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

static bool has_shape(const struct bpf_map_info *info, const struct map_shape *shape)
{
	return shape->name && !strcmp(info->name, shape->name) &&
	       (!shape->type || info->type == shape->type) &&
	       (!shape->key_size || info->key_size == shape->key_size) &&
	       (!shape->value_size || info->value_size == shape->value_size);
}

int maps_of_program(int program_fd, const struct map_shape *shapes, size_t count, int *fds,
		    struct bpf_map_info *infos)
{
	__u32 ids[MAX_PROGRAM_MAPS] = {0};
	struct bpf_prog_info program = {.nr_map_ids = MAX_PROGRAM_MAPS,
					.map_ids = (unsigned long)ids};
	__u32 size = sizeof(program);

	if (bpf_obj_get_info_by_fd(program_fd, &program, &size))
		return -1;
	for (size_t i = 0; i < MAX_PROGRAM_MAPS && ids[i]; i++) {
		struct bpf_map_info info;
		int fd = map_open(ids[i], &info);
		size_t place = 0;

		if (fd < 0)
			return -1;
		while (place < count && (fds[place] >= 0 || !has_shape(&info, &shapes[place])))
			place++;
		if (place == count) {
			close(fd);
			continue;
		}
		fds[place] = fd;
		if (infos)
			infos[place] = info;
	}
	return 0;
}

void close_all(int *fds, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (fds[i] >= 0)
			close(fds[i]);
		fds[i] = -1;
	}
}
