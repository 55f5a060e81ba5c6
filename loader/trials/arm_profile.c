// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "arm_profile.h"
#include "profile/totals.h"

#include <bpf/bpf.h>

struct arm_profile arm_profile(const char *name)
{
	struct arm_profile arm = {0};
	const struct profile *profile;
	struct cubic_totals totals;
	struct profile_list list;
	struct failure ignored;
	struct cubic_peer_key peer;

	profiles_find(&list, name, &ignored);
	profile = profiles_active(&list, name);
	if (profile && profile->known && !totals_read(profile, &totals, &ignored))
		arm = (struct arm_profile){
			profile->id, totals.flows_opened,
			!bpf_map_get_next_key(profile->fds[PROFILE_PEERS], NULL, &peer)};
	profiles_free(&list);
	return arm;
}
