// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The calls about profiles and parameters. */
#include "api.h"
#include "json_add.h"
#include "preview.h"
#include "snapshot.h"
#include "totals.h"
#include "tuning.h"

#include <microhttpd.h>
#include <stdlib.h>

int api_parameters(const struct request *request, struct reply *reply)
{
	(void)request;
	reply_add(reply, param_table_to_json());
	return 0;
}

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
	json_add(object, "default",
		 json_object_new_boolean(!profile->draining && spec.values[SPEC_DEFAULT]));
	json_add_count(object, "max_flows", profile->max_flows);
	json_add_count(object, "flows", totals_live_flows(&totals));
	json_add(object, "params", params_to_json(&params));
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
	if (!active)
		reply->status = MHD_HTTP_NOT_FOUND;
	else if (!active->known)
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

/* The body's parameters over the defaults. Forced values pass, as a profile may have them. */
static int read_draft(const struct request *request, struct cubic_params *params,
		      struct failure *failure)
{
	struct param_changes changes = {0};

	if (request_changes(request, true, &changes, failure))
		return -1;
	*params = params_default;
	param_changes_apply(&changes, params);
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
	struct profile_spec spec;
	char *section = NULL;
	size_t size;
	FILE *out;

	if (profile_name_check(request->name, failure) || read_running(request, &spec, failure))
		return -1;
	spec.changes = (struct param_changes){0};
	if (request_changes(request, true, &spec.changes, failure))
		return -1;
	out = open_memstream(&section, &size);
	if (!out)
		return fail_memory(failure);
	spec_print(out, &spec);
	fclose(out);
	reply_add(reply, json_object_new_string(section));
	free(section);
	return 0;
}

static void print_curve(FILE *out, const struct preview_curve *curve)
{
	fputc('[', out);
	foreach(point, curve)
		fprintf(out, "%s[%.4f,%.2f]", point == curve->items ? "" : ",", point->time_s,
			point->cwnd);
	fputc(']', out);
}

int api_preview(const struct request *request, struct reply *reply)
{
	struct preview_path path = {.cwnd = 200, .rtt_ms = 100, .seconds = 12};
	struct failure *failure = &reply->failure;
	struct preview_curve curve;
	struct cubic_params params;

	if (preview_event_parse(request_text(request, "event", "loss"), &path.event, failure) ||
	    request_count(request, "cwnd", PREVIEW_MIN_CWND, PREVIEW_MAX_CWND, &path.cwnd,
			  failure) ||
	    request_count(request, "rtt_ms", 1, PREVIEW_MAX_RTT_MS, &path.rtt_ms, failure) ||
	    request_count(request, "seconds", 1, PREVIEW_MAX_SECONDS, &path.seconds, failure) ||
	    read_draft(request, &params, failure))
		return -1;

	fputs("{\"cubic\":", reply->json);
	preview_cubic(&path, &params, &curve);
	print_curve(reply->json, &curve);
	fputs(",\"reno\":", reply->json);
	preview_reno(&path, &curve);
	print_curve(reply->json, &curve);
	fputc('}', reply->json);
	return 0;
}
