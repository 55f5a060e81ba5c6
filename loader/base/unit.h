/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The cgroups of systemd's units. */
#ifndef LOADER_UNIT_H
#define LOADER_UNIT_H

#include "cgroup.h"

/* Checks a unit's name, and adds ".service" to one without a type, as systemctl does. */
int unit_name(const char *text, char unit[CGROUP_NAME_SIZE], struct failure *failure);

/* The cgroup that a system unit has, or will have when it starts. An unknown unit is a failure. */
int unit_cgroup(const char *unit, char path[CGROUP_PATH_SIZE], struct failure *failure);

/* The system unit that a cgroup belongs to. Returns false, with an empty name, if there is none. */
bool unit_of_cgroup(const char *path, char unit[CGROUP_NAME_SIZE]);

#endif
