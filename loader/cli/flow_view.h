/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Which flows `flows` shows, and in which order. */
#ifndef CLI_FLOW_VIEW_H
#define CLI_FLOW_VIEW_H

#include "base/owners.h"
#include "cli.h"

enum flow_order {
	ORDER_ADDRESS,
	ORDER_OWNER,
	ORDER_RATE,
	ORDER_CWND,
	ORDER_RTT,
	ORDER_BYTES,
	ORDER_RETRANSMITS,
};

struct flow_view {
	struct flow_filter filter;
	int phase; /* -1 for all */
	__u32 min_kbit_s;
	struct selector selector; /* a unit is known by its name alone */
	enum flow_order order;
	struct owners owners;
};

/* Reads the options. */
int flow_view_parse(struct flow_view *view, const struct arguments *arguments,
		    struct failure *failure);

/* Drops the flows that the view does not want, and sorts the rest. */
void flow_view_apply(struct flow_view *view, struct flow_list *flows);

/* The owner of a flow. */
const struct owner *flow_view_owner(struct flow_view *view, const struct flow *flow);

#endif
