/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The cgroup2 hierarchy. Paths are as in /proc/PID/cgroup. */
#ifndef LOADER_CGROUP_H
#define LOADER_CGROUP_H

#include "abi/rule_maps.h"
#include "failure.h"

#include <limits.h>

/* Names a cgroup, by its path, that takes the place of the root for all rules and trials. */
#define CGROUP_TOP_VARIABLE "CUBIC_RULES_CGROUP"

struct cgroup_place {
	char path[CGROUP_PATH_SIZE];
	char directory[PATH_MAX];
};

/*
 * Finds the highest cgroup that is mounted. Returns 1, or 0 if cgroup2 is not mounted. If that is
 * the machine's root, paths are the machine's, in whichever cgroup namespace we are.
 */
int cgroup_mounted(struct cgroup_place *mount);

/* Checks a path, and drops a leading "0::" and needless slashes. A failure changes nothing. */
int cgroup_path_tidy(const char *text, char path[CGROUP_PATH_SIZE], struct failure *failure);

/* The cgroup that rules are attached to. Returns 1; 0, with a failure, without cgroup2; or -1. */
int cgroup_top(struct cgroup_place *top, struct failure *failure);

/* Gives notice if that is less than the whole machine, and was not chosen. */
void cgroup_mention_reach(void);

/* The part of `path` below `ancestor`: empty, or with a leading '/'. NULL if it is not below. */
const char *cgroup_below(const char *path, const char *ancestor);

/* Finds the directory of `path`, and returns whether that cgroup exists below `ancestor`. */
bool cgroup_locate(const struct cgroup_place *ancestor, const char *path,
		   struct cgroup_place *place);

/* The path of the cgroup with this id. Fails, with an empty path, if it is gone. Needs root. */
int cgroup_path_of(const struct cgroup_place *mount, __u64 id, char path[CGROUP_PATH_SIZE]);

#endif
