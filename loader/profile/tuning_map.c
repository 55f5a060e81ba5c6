// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "tuning_map.h"

#include <bpf/bpf.h>
#include <json-c/json.h>
#include <string.h>

static const __u32 only_key;

bool tuning_has(const struct profile *profile, const struct param *param)
{
	return profile->known && param->offset < profile->layout->params_size;
}

/* The slots of an older layout lie closer together. */
static void *slot_of(const struct profile *profile, struct cubic_tuning *tuning, __u32 generation)
{
	return (char *)tuning->slots + generation % 2 * profile->layout->params_size;
}

static struct cubic_params in_force(const struct profile *profile, struct cubic_tuning *tuning)
{
	struct param_changes stored = {.values = params_default};

	memcpy(&stored.values, slot_of(profile, tuning, tuning->generation),
	       profile->layout->params_size);
	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		stored.given[i] = tuning_has(profile, &param_table[i]);
	param_changes_migrate(&stored);
	return stored.values;
}

/* A lookup is a plain copy, so it counts only if no writer finished meanwhile. */
static int read_slots(const struct profile *profile, struct cubic_tuning *tuning,
		      struct failure *failure)
{
	int fd = profile->fds[PROFILE_TUNING];
	struct cubic_tuning again;

	if (profile_check_layout(profile, failure))
		return -1;
	do {
		if (bpf_map_lookup_elem(fd, &only_key, tuning) ||
		    bpf_map_lookup_elem(fd, &only_key, &again))
			return fail_errno(failure, "read the parameters");
	} while (tuning->generation != again.generation);
	return 0;
}

int tuning_read(const struct profile *profile, struct cubic_params *params, struct failure *failure)
{
	struct cubic_tuning tuning;

	if (read_slots(profile, &tuning, failure))
		return -1;
	*params = in_force(profile, &tuning);
	cubic_params_repair(params);
	return 0;
}

int tuning_write(const struct profile *profile, const struct cubic_params *params,
		 struct failure *failure)
{
	int fd = profile->fds[PROFILE_TUNING];
	struct cubic_tuning tuning;
	struct cubic_params before;

	if (read_slots(profile, &tuning, failure))
		return -1;
	before = in_force(profile, &tuning);
	if (!params_differ(params, &before))
		return 0;
	memcpy(slot_of(profile, &tuning, tuning.generation + 1), params,
	       profile->layout->params_size);
	if (bpf_map_update_elem(fd, &only_key, &tuning, BPF_ANY))
		return fail_errno(failure, "write the parameters");
	tuning.generation++;
	if (bpf_map_update_elem(fd, &only_key, &tuning, BPF_ANY))
		return fail_errno(failure, "write the parameters");
	return 0;
}

int tuning_check(const struct profile *profile, const struct param_changes *changes,
		 struct failure *failure)
{
	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		if (changes->given[i] && !tuning_has(profile, &param_table[i]) &&
		    (!changes->from_preset[i] || changes->preset == PRESET_ADAPTIVE))
			return fail(failure,
				    "%s runs an older controller, which has no %s; "
				    "first run 'cubicctl upgrade --name %s'",
				    profile->name, param_table[i].key, profile->name);
	return 0;
}

struct json_object *tuning_to_json(const struct profile *profile, const struct cubic_params *params)
{
	struct json_object *object = params_to_json(params);

	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		if (!tuning_has(profile, &param_table[i]))
			json_object_object_del(object, param_table[i].key);
	return object;
}

int tuning_change(const struct profile *profile, const struct param_changes *changes,
		  struct cubic_params *params, struct failure *failure)
{
	if (tuning_read(profile, params, failure))
		return -1;
	param_changes_apply(changes, params);
	return tuning_write(profile, params, failure);
}

void tuning_spread(const struct profile_list *list, const char *name,
		   const struct param_changes *changes)
{
	foreach(profile, list) {
		struct cubic_params params;
		struct failure failure;

		if (profile->draining && !strcmp(profile->name, name) &&
		    tuning_change(profile, changes, &params, &failure))
			notice("draining generation %u keeps its parameters", profile->id);
	}
}
