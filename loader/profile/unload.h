/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Taking a profile off. */
#ifndef LOADER_UNLOAD_H
#define LOADER_UNLOAD_H

#include "profile.h"

/*
 * Gives each namespace whose default is `name` its earlier one, then unregisters the name. Returns
 * 1, or 0 if there was neither to do, or -1. The caller has called change_begin(), and `list` is
 * every profile. Works for any map layout.
 */
int profile_unload(const struct profile_list *list, const char *name, struct failure *failure);

#endif
