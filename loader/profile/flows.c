// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "flows.h"
#include "base/json_add.h"
#include "base/map_walk.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

bool flow_matches(const struct cubic_flow_info *info, const struct flow_filter *filter)
{
	if (filter->port && filter->port != info->sport && filter->port != info->dport)
		return false;
	return !filter->netns || filter->netns == info->netns;
}

struct reader {
	const struct profile *profile;
	const struct flow_filter *filter;
	struct flow_list *list;
};

static int add_flow(void *context, const void *id, const void *info)
{
	const struct reader *reader = context;
	struct flow flow = {.profile = reader->profile, .id = *(const __u64 *)id};
	struct flow_list *list = reader->list;

	memcpy(&flow.info, info, reader->profile->layout->flow_size);
	if (reader->filter && !flow_matches(&flow.info, reader->filter))
		return 0;
	if (list->count == list->capacity) {
		size_t capacity = 2 * list->capacity ?: 64;
		struct flow *items = reallocarray(list->items, capacity, sizeof(*items));

		if (!items)
			return -1;
		list->items = items;
		list->capacity = capacity;
	}
	list->items[list->count++] = flow;
	return 0;
}

int flows_read(const struct profile *profile, const struct flow_filter *filter,
	       struct flow_list *list, struct failure *failure)
{
	struct reader reader = {profile, filter, list};

	if (profile_check_layout(profile, failure))
		return -1;
	if (map_walk(profile->fds[PROFILE_FLOWS], sizeof(__u64), profile->layout->flow_size,
		     add_flow, &reader))
		return fail_errno(failure, "read the flow table");
	return 0;
}

static int order(__u64 a, __u64 b)
{
	return (a > b) - (a < b);
}

int flows_compare(const void *left, const void *right)
{
	const struct flow *x = left, *y = right;
	const struct cubic_flow_info *a = &x->info, *b = &y->info;

	return strcmp(x->profile->name, y->profile->name) ?: order(a->netns, b->netns) ?:
	       order(a->mptcp_token, b->mptcp_token) ?: memcmp(a->src, b->src, sizeof(a->src)) ?:
	       order(a->sport, b->sport) ?: memcmp(a->dst, b->dst, sizeof(a->dst)) ?:
	       order(a->dport, b->dport);
}

void flows_sort(struct flow_list *list)
{
	if (list->count)
		qsort(list->items, list->count, sizeof(*list->items), flows_compare);
}

void flows_free(struct flow_list *list)
{
	free(list->items);
	*list = (struct flow_list){0};
}

const char *phase_word(enum cubic_phase phase)
{
	static const char *const words[CUBIC_PHASES] = {
		[CUBIC_SLOW_START] = "slow_start",
		[CUBIC_CSS] = "css",
		[CUBIC_PIPE_CHECK] = "pipe_check",
		[CUBIC_RECOVERY] = "recovery",
		[CUBIC_RENO_FRIENDLY] = "reno_friendly",
		[CUBIC_CONCAVE] = "concave",
		[CUBIC_CONVEX] = "convex",
		[CUBIC_RESUMING] = "resuming",
		[CUBIC_RETREAT] = "retreat",
		[CUBIC_KEPT] = "kept",
	};

	return (unsigned int)phase < CUBIC_PHASES ? words[phase] : "unknown";
}

const char *limit_word(enum cubic_limit limit)
{
	static const char *const words[CUBIC_LIMITS] = {
		[CUBIC_LIMIT_APPLICATION] = "application",
		[CUBIC_LIMIT_RECEIVER] = "receiver",
		[CUBIC_LIMIT_SEND_BUFFER] = "send_buffer",
		[CUBIC_LIMIT_START_UP] = "start_up",
		[CUBIC_LIMIT_LOSS] = "loss",
		[CUBIC_LIMIT_PATH] = "path",
	};

	return (unsigned int)limit < CUBIC_LIMITS ? words[limit] : "unknown";
}

const char *outcome_word(enum cubic_outcome outcome)
{
	static const char *const words[CUBIC_OUTCOMES] = {
		[CUBIC_OUTCOME_RESUMED] = "resumed", [CUBIC_OUTCOME_RETREATED] = "retreated",
		[CUBIC_OUTCOME_KEPT] = "kept",       [CUBIC_OUTCOME_REGROWN] = "regrown",
		[CUBIC_OUTCOME_POLICED] = "policed",
	};

	return (unsigned int)outcome < CUBIC_OUTCOMES ? words[outcome] : "unknown";
}

const char *bound_word(enum cubic_bound bound)
{
	static const char *const words[CUBIC_BOUNDS] = {"curve", "floor", "ceiling"};

	return (unsigned int)bound < CUBIC_BOUNDS ? words[bound] : "unknown";
}

struct address_text flow_address(const __u8 address[16])
{
	static const __u8 ipv4_prefix[12] = {[10] = 0xff, [11] = 0xff};
	struct address_text out;

	if (!memcmp(address, ipv4_prefix, sizeof(ipv4_prefix)))
		inet_ntop(AF_INET, address + sizeof(ipv4_prefix), out.text, sizeof(out.text));
	else
		inet_ntop(AF_INET6, address, out.text, sizeof(out.text));
	return out;
}

struct json_object *flow_to_json(const struct flow *flow)
{
	struct json_object *object = json_object_new_object();
	struct json_object *outcomes = json_object_new_array_ext(1);
	const struct cubic_flow_info *info = &flow->info;

#define ADD_FIELD(field) json_add_count(object, #field, info->field)
	json_add_string(object, "name", flow->profile->name);
	json_add_count(object, "generation", flow->profile->id);
	json_add_bool(object, "draining", flow->profile->draining);
	json_add_count(object, "id", flow->id);
	ADD_FIELD(netns);
	json_add_string(object, "src", flow_address(info->src).text);
	ADD_FIELD(sport);
	json_add_string(object, "dst", flow_address(info->dst).text);
	ADD_FIELD(dport);
	json_add_string(object, "phase", phase_word(info->phase));
	ADD_FIELD(cwnd);
	ADD_FIELD(ssthresh);
	ADD_FIELD(w_max);
	ADD_FIELD(w_est);
	ADD_FIELD(k_ms);
	ADD_FIELD(t_ms);
	ADD_FIELD(srtt_us);
	ADD_FIELD(min_rtt_us);
	ADD_FIELD(mss);
	ADD_FIELD(bytes_acked);
	ADD_FIELD(retransmits);
	ADD_FIELD(congestion_events);
	ADD_FIELD(timeouts);
	ADD_FIELD(undos);
	json_add_bool(object, "app_limited", info->app_limited);
	ADD_FIELD(mptcp_token);
	ADD_FIELD(subflows);
	ADD_FIELD(updated_us);
	ADD_FIELD(bytes_retrans);
	ADD_FIELD(delivery_rate);
	ADD_FIELD(cgroup_id);
	ADD_FIELD(curve_cwnd);
	ADD_FIELD(floor);
	ADD_FIELD(ceiling);
	ADD_FIELD(first_flight);
#undef ADD_FIELD
	json_add(object, "limit",
		 flow_has(flow, limit) ? json_object_new_string(limit_word(info->limit)) : NULL);
	json_add_string(object, "bound", bound_word(info->bound));
	json_add_bool(object, "paced", info->paced);
	for (int outcome = 0; outcome < CUBIC_OUTCOMES; outcome++)
		if (info->outcomes & 1U << outcome)
			json_object_array_add(outcomes,
					      json_object_new_string(outcome_word(outcome)));
	json_add(object, "outcomes", outcomes);
	return object;
}
