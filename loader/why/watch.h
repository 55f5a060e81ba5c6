/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Watching the connections that a selector picks, in one network namespace or in all. */
#ifndef WHY_WATCH_H
#define WHY_WATCH_H

#include "history.h"

#include <stddef.h>

/* A namespace that is watched. Its limits on send buffers are in bytes, and 0 if unknown. */
struct site {
	__u32 netns;
	int fd;
	__u32 tcp_wmem[3], wmem_max;
};

struct watch {
	struct selector selector;
	__u32 netns; /* 0 for this one, or with a unit or a cgroup for all */
	__u32 time_ms;

	/* The results. The connections are in order of the time that they waited, longest first. */
	struct history **items;
	size_t count;
	struct {
		struct site *items;
		size_t count;
	} sites;
	__u32 samples;
};

/* Takes the time asked for. Free the watch also after a failure. */
int watch_run(struct watch *watch, struct failure *failure);
void watch_free(struct watch *watch);

/* The namespace of one of its connections. */
const struct site *watch_site(const struct watch *watch, const struct history *history);

#endif
