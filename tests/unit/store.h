/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The memory of peers: bpf/cc/peers.h itself, compiled over an array in place of its maps. */
#ifndef TEST_STORE_H
#define TEST_STORE_H

#include "flow.h"

/* What the store reads and writes of a socket. One with no `id` has no use of the store. */
struct visitor {
	__be32 local[4], peer[4];
	__u64 id;
	__u32 netns;
	bool asked, borrowed, unsaved, counted, taught;
};

/* A new connection between two addresses, each of IPv4 or IPv6. */
struct visitor store_visitor(const char *local, const char *peer);
void store_flush(void);
/* While this is set, every entry's lock is taken, as if by another processor. */
void store_contend(bool taken);
/* The visitor's own entry as it is stored; blank if there is none. */
struct cubic_peer store_entry(struct visitor *visitor);

struct memory_advice store_advise(struct visitor *visitor, const struct flow *flow,
				  const struct cubic_params *params, const struct sender_state *tcp,
				  bool resume);
void store_leave(struct visitor *visitor, const struct flow *flow,
		 const struct cubic_params *params, const struct sender_state *tcp, bool done);

#endif
