// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "snapshot.h"
#include "base/netns.h"
#include "tuning_map.h"

#include <string.h>

int snapshot_profile(const struct profile *profile, struct profile_spec *spec,
		     struct failure *failure)
{
	char current[CUBIC_NAME_SIZE];

	*spec = (struct profile_spec){.values[SPEC_MAX_FLOWS] = profile->max_flows,
				      .partial = true};
	memcpy(spec->name, profile->name, sizeof(spec->name));
	netns_default(current);
	spec->values[SPEC_DEFAULT] = !strcmp(current, profile->name);
	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		spec->changes.given[i] = tuning_has(profile, &param_table[i]);
	return tuning_read(profile, &spec->changes.values, failure);
}
