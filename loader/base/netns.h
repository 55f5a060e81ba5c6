/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Network namespaces: walking them, and the default congestion control of the current one. */
#ifndef LOADER_NETNS_H
#define LOADER_NETNS_H

#include "abi/maps.h"
#include "failure.h"

#define NETNS_DIRECTORY "/run/netns"

/*
 * Calls `visit` inside each namespace that has a process or a mount and that we may enter, that
 * of process 1 first. Stops at the first call that fails.
 */
int netns_visit(int (*visit)(void *context, struct failure *failure), void *context,
		struct failure *failure);

/* The inode number of the current namespace, as `lsns` and `flows` show it; 0 if unknown. */
__u32 netns_inode(void);

/* A number for the current namespace that, unlike its inode, is never used again. */
int netns_cookie(__u64 *cookie, struct failure *failure);

/* Reads the current namespace's default; empty if it cannot be read. */
void netns_default(char name[CUBIC_NAME_SIZE]);

/* Changes it. With NULL, only checks that it can be changed. */
int netns_set_default(const char *name, struct failure *failure);

#endif
