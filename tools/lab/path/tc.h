/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Requests that make and change qdiscs, and the numbers by which the lab's are known. */
#ifndef LAB_TC_H
#define LAB_TC_H

#include <linux/pkt_sched.h>

#include "network.h"

#define HANDLE(major)       ((uint32_t)(major) << 16)
#define CLASS(major, minor) (HANDLE(major) | (uint32_t)(minor))

/* The major numbers of the qdiscs. Delay line N has FIRST_DELAY + N. */
enum {
	TOP = 1,
	SHAPER,
	PULLER,
	QUEUE,
	FIRST_DELAY,
};

struct tc_place {
	enum node node;
	int link;
	uint32_t parent;
	int major;
};

/* Starts a request, and sends it. A failure is recorded under the name `step`. */
struct nlmsghdr *tc_begin(struct network *network, struct tc_place place, const char *kind);
int tc_commit(struct network *network, struct tc_place place, const char *step);

/* netem's attributes follow a struct, within the same attribute. */
struct nlattr *tc_begin_netem_options(struct nlmsghdr *request, const struct tc_netem_qopt *netem);

#endif
