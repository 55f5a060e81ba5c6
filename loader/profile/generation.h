/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Opening one generation of a profile: from its struct_ops map to its programs and their maps. */
#ifndef LOADER_GENERATION_H
#define LOADER_GENERATION_H

#include "base/bpf_maps.h"
#include "base/failure.h"
#include "layout.h"

/* The loader's own map, which only a profile that was made a default has. See defaults.h. */
#define DEFAULTS_MAP "cubic_defaults"

enum profile_fd {
	PROFILE_OPS,
	PROFILE_PROGRAM, /* any one of its programs */
	PROFILE_DEFAULTS,
	PROFILE_IDENTITY,
	/* The rest are open only if the layout is known. */
	PROFILE_TUNING,
	PROFILE_FLOWS,
	PROFILE_PEERS, /* not in layout 1 */
	PROFILE_TOTALS,
	PROFILE_LISTENER,
	PROFILE_EVENTS,
	PROFILE_FDS,
};

/* One generation of a profile. */
struct profile {
	char name[CUBIC_NAME_SIZE];
	__u32 id;      /* of the struct_ops map; a later generation has a higher one */
	bool draining; /* it has lost the name, and lives on for those that still use it */
	bool known;    /* this build knows its maps' layout; otherwise they must not be read */
	const struct layout *layout; /* NULL unless it is known */
	struct cubic_identity identity;
	__u32 users; /* sockets, and namespaces whose default it is */
	__u32 max_flows;
	int fds[PROFILE_FDS];                  /* -1 where absent */
	struct bpf_map_info maps[PROFILE_FDS]; /* all zero where absent */
};

/*
 * Returns 1 if map `id` is a generation called `name`, or of any profile if that is NULL; 0 if it
 * is not; or -1. In each case it needs closing.
 */
int profile_open(struct profile *profile, __u32 id, const char *name, struct failure *failure);

void profile_close(struct profile *profile);

#endif
