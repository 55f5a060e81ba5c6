// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The calls about parameters alone, which do not touch the kernel. */
#include "api.h"
#include "preview.h"

#include <json-c/json.h>
#include <string.h>

int api_parameters(const struct request *request, struct reply *reply)
{
	(void)request;
	reply_add(reply, param_table_to_json());
	return 0;
}

int api_presets(const struct request *request, struct reply *reply)
{
	struct json_object *presets = json_object_new_object();
	char words[64], *rest = words, *word;
	int status = 0;

	(void)request;
	snprintf(words, sizeof(words), "%s", param_preset.words);
	while (!status && (word = strsep(&rest, " "))) {
		struct param_changes changes = {0};
		struct json_object *values;

		status =
			param_changes_add(&changes, param_preset.key, word, false, &reply->failure);
		values = params_to_json(&changes.values);
		for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
			if (!changes.given[i])
				json_object_object_del(values, param_table[i].key);
		json_object_object_add(presets, word, values);
	}
	reply_add(reply, presets);
	return status;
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
