/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The controller of another build, from its BPF object. */
#ifndef LAB_OTHER_BUILD_H
#define LAB_OTHER_BUILD_H

#include "../scenario/group.h"

/* These return -1 after a message. */

/* A hash of the file. */
int other_build_hash(const char *path, uint64_t *hash);

/* Registers a group's object under a name. Parameters that were not given keep its defaults. */
int other_build_load(const struct group *group, const char name[CUBIC_NAME_SIZE],
		     uint32_t max_flows);

#endif
