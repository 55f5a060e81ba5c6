/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The options that only trials have. The last two leave their result alone if not given. */
#ifndef CLI_TRIAL_OPTIONS_H
#define CLI_TRIAL_OPTIONS_H

#include "arguments.h"

#include <linux/types.h>

/* --share, of TRIAL_SHARE_ALL. */
int chosen_share(const struct arguments *arguments, __u32 *share, struct failure *failure);

/* --for. */
int chosen_duration(const struct arguments *arguments, __u64 *seconds, struct failure *failure);

/* --min-size. It is at least 1. */
int chosen_min_size(const struct arguments *arguments, __u64 *bytes, struct failure *failure);

#endif
