/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The emulated network: three namespaces without names, which vanish with the process.
 *
 *              data -->          bottleneck: tbf and its queue     loss filter
 *   sender ============ router ================================== receiver     path 1
 *          delay: netem        ==================================              path 2
 *              <-- ACKs
 *
 * The whole RTT is spent on the ACKs' way back, which a sender cannot tell from any other split.
 * It takes one delay line instead of two, and that one sees the fewer packets.
 */
#ifndef LAB_NETWORK_H
#define LAB_NETWORK_H

#include <netinet/in.h>

#include "../wire/netlink.h"
#include "scenario.h"

enum node {
	SENDER,
	ROUTER,
	RECEIVER,
	NODES,
};

/* Both ends of a link have the same interface index, each in its namespace. */
#define ACCESS_LINK     10
#define PATH_LINK(path) (11 + (path))

/* The receiver has a listener for each group, and the delay lines tell groups apart by it. */
#define GROUP_PORT(group) (5001 + (group))

struct network {
	const struct scenario *scenario;
	bool virtual_time;
	int home; /* the namespace to go back to */
	int namespaces[NODES];
	struct netlink routing[NODES];
	int ecn_switch;  /* the sender's tcp_ecn, which a connection reads as it opens */
	char failed[64]; /* the step at which network_create() gave up */
};

/*
 * Builds the network, and leaves the process in the sender's namespace. Prints nothing: on failure
 * it returns -1 with `failed` and errno set. Call network_destroy() in either case.
 */
int network_create(struct network *network, const struct scenario *scenario, bool virtual_time);
void network_destroy(struct network *network);

/* Moves the process into a node's namespace. */
int network_enter(const struct network *network, enum node node);

/* Records the step that failed, if `result` says that it did, and returns `result`. */
int network_step(struct network *network, int result, const char *step);

/* The receiver's `nth` address on a path, counting from 0. */
in_addr_t network_receiver(int path, int nth);

/* Whether connections opened from now on ask for ECN. */
int network_request_ecn(const struct network *network, bool on);

/* mptcp.c: makes MPTCP connections open the scenario's subflows. */
int mptcp_configure(struct network *network);

/* filter.c: attaches the loss and ACK filters that the scenario needs. */
int filter_attach(struct network *network);

#endif
