/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What a trial needs to know of an arm that is a profile. */
#ifndef LOADER_ARM_PROFILE_H
#define LOADER_ARM_PROFILE_H

#include <linux/types.h>
#include <stdbool.h>

struct arm_profile {
	__u64 generation, flows_opened;
	bool remembers; /* it has learned about some peer */
};

/* All zero for any other algorithm. */
struct arm_profile arm_profile(const char *name);

#endif
