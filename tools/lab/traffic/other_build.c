// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "other_build.h"

#include <bpf/libbpf.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_OBJECT_BYTES (16 << 20)

/* The caller frees it. NULL after a message. */
static char *read_object(const char *path, size_t *size)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	struct stat status;
	char *image = NULL;

	if (fd < 0 || fstat(fd, &status)) {
		lab_errno("cannot read the object '%s'", path);
	} else if (!S_ISREG(status.st_mode) || status.st_size > MAX_OBJECT_BYTES) {
		lab_error("'%s' is not a BPF object", path);
	} else {
		image = lab_alloc(status.st_size, 1);
		*size = status.st_size;
		if (read(fd, image, *size) != status.st_size) {
			lab_error("cannot read the whole of '%s'", path);
			free(image);
			image = NULL;
		}
	}
	if (fd >= 0)
		close(fd);
	return image;
}

int other_build_hash(const char *path, uint64_t *hash)
{
	size_t size;
	char *image = read_object(path, &size);

	if (!image)
		return -1;
	*hash = lab_hash(image, size);
	free(image);
	return 0;
}

/* Every layout's parameters are the beginning of the next one's. */
static int set_parameters(struct bpf_map *map, const struct group *group)
{
	const size_t first = offsetof(struct cubic_tuning, slots);
	size_t size = 0;
	char *tuning = (char *)bpf_map__initial_value(map, &size);
	size_t slot_size = size > first ? (size - first) / 2 : 0;

	for (int i = 0; i < PARAM_TABLE_SIZE; i++) {
		const struct param *param = &param_table[i];

		if (!group->changes.given[i])
			continue;
		if (param->offset + param->size <= slot_size)
			memcpy(tuning + first + param->offset,
			       (const char *)&group->params + param->offset, param->size);
		else if (!group->changes.from_preset[i])
			return lab_error("'%s' has no parameter %s", group->object, param->key);
	}
	return 0;
}

static int register_object(struct bpf_object *object, const struct group *group, uint32_t max_flows)
{
	struct bpf_map *ops = bpf_object__find_map_by_name(object, CUBIC_OPS_MAP);
	struct bpf_map *flows = bpf_object__find_map_by_name(object, CUBIC_FLOWS_MAP);
	struct bpf_map *tuning = bpf_object__find_map_by_name(object, CUBIC_TUNING_MAP);
	struct bpf_link *link;

	if (!ops || !flows || !tuning)
		return lab_error("'%s' lacks the maps of " CUBIC_DEFAULT_NAME, group->object);
	if (set_parameters(tuning, group))
		return -1;
	bpf_map__set_max_entries(flows, max_flows);
	link = bpf_object__load(object) ? NULL : bpf_map__attach_struct_ops(ops);
	if (!link)
		return lab_errno("this kernel does not take '%s'", group->object);
	bpf_link__disconnect(link);
	bpf_link__destroy(link);
	return 0;
}

int other_build_load(const struct group *group, const char name[CUBIC_NAME_SIZE],
		     uint32_t max_flows)
{
	static const char built_in[CUBIC_NAME_SIZE] = CUBIC_DEFAULT_NAME;
	struct bpf_object *object = NULL;
	char *place;
	size_t size;
	char *image = read_object(group->object, &size);
	int err;

	if (!image)
		return -1;
	place = memmem(image, size, built_in, sizeof(built_in));
	if (place) {
		memcpy(place, name, CUBIC_NAME_SIZE);
		object = bpf_object__open_mem(image, size, NULL);
	}
	err = object ? register_object(object, group, max_flows)
		     : lab_error("'%s' is not a BPF object of " CUBIC_DEFAULT_NAME, group->object);
	bpf_object__close(object);
	free(image);
	return err;
}
