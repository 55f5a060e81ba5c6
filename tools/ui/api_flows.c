// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* GET /api/flows: a sorted page of the whole table, or a few flows looked up by key. */
#include "api.h"
#include "base/json_add.h"
#include "base/monotonic.h"
#include "rows.h"

#include <bpf/bpf.h>
#include <ctype.h>
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static struct meter meter = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* Rows are printed one at a time: a tree of 50,000 would take hundreds of megabytes. */
static void print_row(struct reply *reply, const struct row *row, bool first)
{
	struct json_object *object = flow_to_json(row->flow);
	char key[sizeof("4294967295-18446744073709551615")];

	/* A string, because an id can exceed what JavaScript's numbers hold exactly. */
	snprintf(key, sizeof(key), "%u-%llu", row->flow->profile->id, row->flow->id);
	json_add_string(object, "key", key);
	json_add(object, "rate_bps",
		 row->rate_bps == METER_NO_RATE ? NULL : json_object_new_int64(row->rate_bps));
	owner_add_to_json(object, row->owner);
	if (!first)
		fputc(',', reply->json);
	reply_add(reply, object);
}

static bool readable(const struct request *request, const struct profile *profile)
{
	return profile->known && scope_has(request->scope, profile->name);
}

/* Reads one GENERATION-ID and the comma after it. Returns the rest, or NULL. */
static const char *parse_key(const char *text, __u64 *generation, __u64 *id)
{
	char *end;

	if (!isdigit((unsigned char)*text))
		return NULL;
	*generation = strtoull(text, &end, 10);
	if (*end != '-' || !isdigit((unsigned char)end[1]))
		return NULL;
	*id = strtoull(end + 1, &end, 10);
	if (*end == ',')
		return end + 1;
	return *end ? NULL : end;
}

/* What the plots ask ten times a second, so its cost must not grow with the table. */
static int look_up(const struct request *request, const struct profile_list *profiles,
		   struct owners *owners, const char *keys, struct reply *reply)
{
	if (request_check_arguments(request, "key", &reply->failure))
		return -1;
	reply->total = 0;
	while (*keys) {
		struct flow flow = {0};
		__u64 generation;

		keys = parse_key(keys, &generation, &flow.id);
		if (!keys)
			return fail_input(
				&reply->failure,
				"key must be flows' keys with commas between, as in 12-65536,12-65537");
		foreach(profile, profiles) {
			if (profile->id != generation || !readable(request, profile))
				continue;
			flow.profile = profile;
			if (!bpf_map_lookup_elem(profile->fds[PROFILE_FLOWS], &flow.id, &flow.info))
				print_row(reply,
					  &(struct row){&flow, METER_NO_RATE,
							owners_find(owners, flow.info.cgroup_id)},
					  !reply->total++);
			else if (errno != ENOENT)
				return fail_errno(&reply->failure, "read the flow table");
		}
	}
	return 0;
}

static size_t utf8_length(const char *text)
{
	size_t characters = 0;

	for (; *text; text++)
		characters += (*text & 0xc0) != 0x80;
	return characters;
}

static int read_query(const struct request *request, struct row_query *query,
		      struct failure *failure)
{
	static const struct param sort = {
		.key = "sort", .type = PARAM_CHOICE, .max = COLUMNS - 1, .words = COLUMN_WORDS};
	static const struct param order = {
		.key = "order", .type = PARAM_CHOICE, .max = 1, .words = "asc desc"};
	__u32 column, descending;

	*query = (struct row_query){.filter = request_text(request, "filter", "")};
	if (utf8_length(query->filter) > MAX_FILTER_CHARACTERS ||
	    strlen(query->filter) > MAX_FILTER_BYTES)
		return fail_input(failure, "filter is longer than %d characters",
				  MAX_FILTER_CHARACTERS);
	if (param_parse(&sort, request_text(request, "sort", "name"), false, &column, failure) ||
	    param_parse(&order, request_text(request, "order", "asc"), false, &descending,
			failure) ||
	    request_count(request, "netns", 1, UINT32_MAX, &query->netns, failure) ||
	    request_count(request, "mptcp_token", 1, UINT32_MAX, &query->mptcp_token, failure))
		return -1;
	query->sort = column;
	query->descending = descending;
	return 0;
}

static int list(const struct request *request, const struct profile_list *profiles,
		struct owners *owners, struct reply *reply)
{
	struct failure *failure = &reply->failure;
	__u32 offset = 0, limit = UINT32_MAX;
	struct flow_list flows = {0};
	struct row *rows = NULL;
	struct row_query query;
	int status = -1;
	size_t count;

	if (read_query(request, &query, failure) ||
	    request_count(request, "offset", 0, UINT32_MAX, &offset, failure) ||
	    request_count(request, "limit", 0, UINT32_MAX, &limit, failure))
		return -1;
	foreach(profile, profiles)
		if (readable(request, profile) && flows_read(profile, NULL, &flows, failure))
			goto out;
	rows = calloc(flows.count + 1, sizeof(*rows));
	if (!rows) {
		status = fail_memory(failure);
		goto out;
	}
	meter_measure(&meter, &flows, monotonic_us(), rows);
	for (size_t i = 0; i < flows.count; i++)
		rows[i].owner = owners_find(owners, rows[i].flow->info.cgroup_id);
	count = rows_select(rows, flows.count, &query);
	for (size_t i = offset; i < count && i - offset < limit; i++)
		print_row(reply, &rows[i], i == offset);
	reply->total = (long)count;
	status = 0;
out:
	free(rows);
	flows_free(&flows);
	return status;
}

int api_flows(const struct request *request, struct reply *reply)
{
	const char *keys = request_text(request, "key", NULL);
	struct profile_list profiles;
	struct owners owners = {0};
	int status;

	if (profiles_find(&profiles, NULL, &reply->failure))
		return -1;
	fputc('[', reply->json);
	status = keys ? look_up(request, &profiles, &owners, keys, reply)
		      : list(request, &profiles, &owners, reply);
	fputc(']', reply->json);
	owners_free(&owners);
	profiles_free(&profiles);
	return status;
}
