/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Finding BPF maps with nothing pinned, through the programs that use them. */
#ifndef LOADER_BPF_MAPS_H
#define LOADER_BPF_MAPS_H

#include <linux/bpf.h>
#include <stddef.h>

/* A map that is looked for. A type or a size of 0 matches any. */
struct map_shape {
	const char *name;
	enum bpf_map_type type;
	__u32 key_size, value_size;
};

/* Opens a map by its id, and describes it. Returns a descriptor, or -1 with errno. */
int map_open(__u32 id, struct bpf_map_info *info);

/*
 * Opens each of a program's maps that has one of `count` shapes, into the same place of `fds` and
 * of `infos`, which may be NULL. A place that is open stays as it is. Returns 0, or -1 with errno.
 */
int maps_of_program(int program_fd, const struct map_shape *shapes, size_t count, int *fds,
		    struct bpf_map_info *infos);

/* Closes those that are open, and sets each to -1. */
void close_all(int *fds, size_t count);

#endif
