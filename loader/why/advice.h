/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The next step against a limit, in plain words and as a command. */
#ifndef WHY_ADVICE_H
#define WHY_ADVICE_H

#include "watch.h"

#define ADVISER_PROFILES 64

/* For a watch in which nothing was sent. */
#define ADVICE_IF_IDLE \
	"Nothing was waiting to be sent. Run this on the sending host while a slow transfer is under way, with a longer --time, or with --netns for a container."

/* What advice depends on, apart from the connection. */
struct adviser {
	const struct watch *watch;
	/* The profiles that are loaded; none without root. */
	struct known_profile {
		char name[CUBIC_NAME_SIZE];
		bool is_plain;    /* it starts as the kernel's CUBIC does */
		bool is_adaptive; /* it fills idle capacity */
	} items[ADVISER_PROFILES];
	size_t count;
};

struct advice {
	char text[512];
	char command[4 * CGROUP_PATH_SIZE + 256]; /* empty if none would help */
};

void adviser_init(struct adviser *adviser, const struct watch *watch);

/* For a connection that met this limit. */
void advise(const struct adviser *adviser, const struct history *history, enum cubic_limit limit,
	    struct advice *advice);

#endif
