/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The congestion controls that flows use: the kernel's, and profiles of the lab's own. */
#ifndef LAB_ALGORITHMS_H
#define LAB_ALGORITHMS_H

#include "../measure/trace.h"
#include "profile/profile.h"

/* Whether the running kernel has an algorithm, or can load it for us. */
bool algorithm_available(const char *name);

/* Whether it is one of Linux's own, which the guest has. */
bool algorithm_in_linux(const char *name);

/*
 * The name under which the kernel knows a group's algorithm; NULL after a message. For ours it
 * registers a profile, which stays for later runs and is removed when the process exits.
 */
const char *algorithm_prepare(const struct group *group);

/* The profile that algorithm_prepare() has registered for a group of ours. */
const struct profile *algorithm_profile(const struct group *group);

/* Identifies a run's controllers: the version and a hash of their code. -1 after a message. */
int algorithm_build(const struct scenario *scenario, char build[BUILD_SIZE]);

#endif
