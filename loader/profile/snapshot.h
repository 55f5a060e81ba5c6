/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The running state, as what a config file would ask for. */
#ifndef LOADER_SNAPSHOT_H
#define LOADER_SNAPSHOT_H

#include "profile.h"
#include "spec.h"

/* A profile's parameters and capacity, and whether it is the default of this network namespace. */
int snapshot_profile(const struct profile *profile, struct profile_spec *spec,
		     struct failure *failure);

#endif
