/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Reading the flow table. */
#ifndef LOADER_FLOWS_H
#define LOADER_FLOWS_H

#include "profile.h"

#include <netinet/in.h>

struct json_object;

struct flow {
	const struct profile *profile; /* valid while its list is */
	__u64 id;                      /* unique within the generation */
	struct cubic_flow_info info;   /* what an older layout lacks is 0 */
};

/* Whether the layout of its generation has this field. */
#define flow_has(flow, field) \
	(offsetof(struct cubic_flow_info, field) < (flow)->profile->layout->flow_size)

/* All zero is empty. */
struct flow_list {
	struct flow *items;
	size_t count, capacity;
};

/* A field that is 0 lets every flow through. */
struct flow_filter {
	__u32 port; /* at either end */
	__u32 netns;
};

struct address_text {
	char text[INET6_ADDRSTRLEN];
};

/* Appends a generation's flows to `list`, in batches. `filter` may be NULL. */
int flows_read(const struct profile *profile, const struct flow_filter *filter,
	       struct flow_list *list, struct failure *failure);

/* Orders by profile, namespace, MPTCP connection and address, so that subflows are adjacent. */
int flows_compare(const void *left, const void *right);
void flows_sort(struct flow_list *list);

/* Frees and empties a list. */
void flows_free(struct flow_list *list);

/* Whether the filter lets this flow through. */
bool flow_matches(const struct cubic_flow_info *info, const struct flow_filter *filter);

/* The word for a phase. */
const char *phase_word(enum cubic_phase phase);

/* The word for a limit. */
const char *limit_word(enum cubic_limit limit);

/* The word for an outcome, and for its event. */
const char *outcome_word(enum cubic_outcome outcome);

/* The word for the window that is in force, and for the event of its coming into force. */
const char *bound_word(enum cubic_bound bound);

/* An address of a flow, with IPv4 in its own form. */
struct address_text flow_address(const __u8 address[16]);

/* The object that `cubicctl flows --json` prints for a flow. */
struct json_object *flow_to_json(const struct flow *flow);

#endif
