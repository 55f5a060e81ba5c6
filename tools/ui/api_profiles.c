// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The calls about loaded profiles. */
#include "api.h"
#include "base/json_add.h"
#include "config/tuning.h"
#include "profile/snapshot.h"
#include "profile/totals.h"
#include "profile/tuning_map.h"

#include <microhttpd.h>
#include <stdlib.h>

static int add_profile(struct json_object *array, const struct profile *profile,
		       struct failure *failure)
{
	struct json_object *object = json_object_new_object();
	struct cubic_totals totals;
	struct cubic_params params;
	struct profile_spec spec;

	json_object_array_add(array, object);
	json_add_string(object, "name", profile->name);
	json_add_count(object, "generation", profile->id);
	json_add_string(object, "state", profile_state(profile));
	if (!profile->known)
		return 0;
	if (snapshot_profile(profile, &spec, failure) || totals_read(profile, &totals, failure))
		return -1;
	params = spec_params(&spec);
	json_add_bool(object, "default", !profile->draining && spec.values[SPEC_DEFAULT]);
	json_add_count(object, "max_flows", profile->max_flows);
	json_add_count(object, "flows", totals_live_flows(&totals));
	json_add(object, "params", tuning_to_json(profile, &params));
	json_add(object, "totals", totals_to_json(&totals));
	return 0;
}

int api_profiles(const struct request *request, struct reply *reply)
{
	struct json_object *array = json_object_new_array();
	struct profile_list profiles;
	int status = profiles_find(&profiles, NULL, &reply->failure);

	foreach(profile, &profiles)
		if (!status && scope_has(request->scope, profile->name))
			status = add_profile(array, profile, &reply->failure);
	profiles_free(&profiles);
	reply_add(reply, array);
	return status;
}

/* Gives a failure to tune its status: the profile is absent, or cannot be read. */
static void classify(const char *name, struct reply *reply)
{
	struct profile_list profiles;
	const struct profile *active;
	struct failure ignored;

	if (reply->failure.bad_input || profiles_find(&profiles, name, &ignored))
		return;
	active = profiles_active(&profiles, name);
	if (!profiles.count)
		reply->status = MHD_HTTP_NOT_FOUND;
	else if (!(active ?: profiles.items)->known)
		reply->status = MHD_HTTP_CONFLICT;
	profiles_free(&profiles);
}

int api_tune(const struct request *request, struct reply *reply)
{
	struct failure *failure = &reply->failure;
	struct param_changes changes = {0};
	struct cubic_params params;
	__u32 force = 0;

	if (profile_name_check(request->name, failure))
		return -1;
	if (!scope_has(request->scope, request->name)) {
		reply->status = MHD_HTTP_NOT_FOUND;
		return fail(failure, "this cubic-ui was started without --name %s", request->name);
	}
	if (request_count(request, "force", 0, 1, &force, failure) ||
	    request_changes(request, force, &changes, failure))
		return -1;
	if (tuning_set(request->name, &changes, &params, failure)) {
		classify(request->name, reply);
		return -1;
	}
	reply_add(reply, params_to_json(&params));
	return 0;
}

/* What a section must say besides parameters, so that loading it keeps the profile as it is. */
static int read_running(const struct request *request, struct profile_spec *spec,
			struct failure *failure)
{
	struct profile_list profiles;
	const struct profile *active;
	int status = 0;

	*spec = (struct profile_spec){0};
	snprintf(spec->name, sizeof(spec->name), "%s", request->name);
	if (profiles_find(&profiles, request->name, failure))
		return -1;
	active = profiles_active(&profiles, request->name);
	if (active && active->known && scope_has(request->scope, request->name))
		status = snapshot_profile(active, spec, failure);
	profiles_free(&profiles);
	return status;
}

int api_config(const struct request *request, struct reply *reply)
{
	struct failure *failure = &reply->failure;
	struct param_changes changes = {0};
	struct profile_spec spec;
	char *section = NULL;
	size_t size;
	FILE *out;

	if (profile_name_check(request->name, failure) || read_running(request, &spec, failure))
		return -1;
	if (request_changes(request, true, &changes, failure))
		return -1;
	spec.changes.values = params_default;
	param_changes_merge(&spec.changes, &changes);
	out = open_memstream(&section, &size);
	if (!out)
		return fail_memory(failure);
	spec_print(out, &spec);
	fclose(out);
	reply_add(reply, json_object_new_string(section));
	free(section);
	return 0;
}
