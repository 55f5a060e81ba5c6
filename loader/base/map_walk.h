/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Reading a whole hash map, in batches. */
#ifndef LOADER_MAP_WALK_H
#define LOADER_MAP_WALK_H

#include <stddef.h>

/* Gets each entry. Returns 0, or -1 with errno to end the walk. */
typedef int map_visitor(void *context, const void *key, const void *value);

/* Returns 0, or -1 with errno. A visitor may delete the entry that it is given. */
int map_walk(int fd, size_t key_size, size_t value_size, map_visitor *visit, void *context);

#endif
