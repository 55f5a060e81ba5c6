// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "tuning_map.h"

#include <bpf/bpf.h>
#include <string.h>

static const __u32 only_key;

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
	*params = tuning.slots[tuning.generation % 2];
	cubic_params_repair(params);
	return 0;
}

int tuning_write(const struct profile *profile, const struct cubic_params *params,
		 struct failure *failure)
{
	int fd = profile->fds[PROFILE_TUNING];
	struct cubic_tuning tuning;

	if (read_slots(profile, &tuning, failure))
		return -1;
	if (!params_differ(params, &tuning.slots[tuning.generation % 2]))
		return 0;
	tuning.slots[(tuning.generation + 1) % 2] = *params;
	if (bpf_map_update_elem(fd, &only_key, &tuning, BPF_ANY))
		return fail_errno(failure, "write the parameters");
	tuning.generation++;
	if (bpf_map_update_elem(fd, &only_key, &tuning, BPF_ANY))
		return fail_errno(failure, "write the parameters");
	return 0;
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
