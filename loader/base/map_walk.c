// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "map_walk.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <stdlib.h>

/* Far more than one hash bucket holds, which is the least that a batch must take. */
#define BATCH_ENTRIES 2048

int map_walk(int fd, size_t key_size, size_t value_size, map_visitor *visit, void *context)
{
	char *keys = calloc(BATCH_ENTRIES, key_size + value_size), *values;
	__u32 position, *from = NULL;
	int error = 0;

	if (!keys)
		return -1;
	values = keys + BATCH_ENTRIES * key_size;
	for (; !error; from = &position) {
		__u32 count = BATCH_ENTRIES;

		/* ENOENT comes with the last batch. */
		error = -bpf_map_lookup_batch(fd, from, &position, keys, values, &count, NULL);
		for (__u32 i = 0; i < count && (!error || error == ENOENT); i++)
			if (visit(context, keys + i * key_size, values + i * value_size))
				error = errno;
	}
	free(keys);
	errno = error;
	return error == ENOENT ? 0 : -1;
}
