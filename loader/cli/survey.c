// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "survey.h"
#include "base/netns.h"
#include "profile/totals.h"
#include "profile/tuning_map.h"

#include <stdlib.h>
#include <string.h>

int survey_take(struct survey *survey, const char *name, struct failure *failure)
{
	char current[CUBIC_NAME_SIZE];

	*survey = (struct survey){0};
	if (profiles_find(&survey->profiles, name, failure))
		return -1;
	if (name && !survey->profiles.count)
		return profile_fail_absent(name, failure);
	survey->items = calloc(survey->profiles.count + 1, sizeof(*survey->items));
	if (!survey->items) {
		failure_set_errno(failure, "read the profiles");
		goto failed;
	}
	netns_default(current);
	foreach(profile, &survey->profiles) {
		struct reading *reading = &survey->items[survey->count++];

		reading->profile = profile;
		/* The newest generation of a name comes first. */
		reading->is_default = !strcmp(profile->name, current);
		if (reading->is_default)
			current[0] = '\0';
		if (profile->known && (tuning_read(profile, &reading->params, failure) ||
				       totals_read(profile, &reading->totals, failure)))
			goto failed;
	}
	return 0;
failed:
	survey_free(survey);
	return -1;
}

void survey_free(struct survey *survey)
{
	profiles_free(&survey->profiles);
	free(survey->items);
	*survey = (struct survey){0};
}
