/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The controllers being compared, each loaded from an object file under a name of its own. */
#ifndef BENCH_CONTENDER_H
#define BENCH_CONTENDER_H

#include "abi/maps.h"

/* In the order of the tables. OTHER is present only on request. */
enum role {
	OURS,
	OTHER,
	KERNEL, /* the built-in cubic, which has no object */
	ROLES
};

struct contender {
	const char *label;
	char name[CUBIC_NAME_SIZE];
	struct bpf_object *object; /* NULL if absent */
	struct bpf_link *link;
};

struct run_time {
	__u64 ns, calls;
};

extern struct contender contenders[ROLES];

/* Registers the controller in the file `path`, until this process exits. */
void contender_load(enum role role, const char *label, const char *path);

/* The time spent so far in all its callbacks, but for those that open and close a connection. */
struct run_time contender_run_time(enum role role);

/* Prints each program's size, and its mean time if it has been timed. */
void contenders_print_programs(void);

#endif
