/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * Profiles as the default of network namespaces. A namespace holds on to the generation that it
 * was given, not to its name, so each one has to be told of a replacement or a removal.
 *
 * The defaults that a profile displaced are kept in DEFAULTS_MAP, a hash from a namespace's cookie
 * to a name. It is bound to a program, and passes from one generation to the next, so it lives as
 * long as a namespace can need it. Its format is the same in every map layout.
 *
 * The caller holds the lock, and `list` is every profile. Each function may be repeated.
 */
#ifndef LOADER_DEFAULTS_H
#define LOADER_DEFAULTS_H

#include "profile.h"

/* The DEFAULTS_MAP of any generation of `name`, which the list owns; or -1. */
int defaults_map(const struct profile_list *list, const char *name);

/* Makes the active profile `name` the default of this namespace. */
int defaults_claim(const struct profile_list *list, const char *name, struct failure *failure);

/* Undoes that, if it still stands. Returns 1 if it did, 0 if there was nothing to do, or -1. */
int defaults_release(const struct profile_list *list, const char *name, struct failure *failure);

/* Gives every namespace whose default is `name` another one. Returns how many, or -1. */
int defaults_release_all(const struct profile_list *list, const char *name,
			 struct failure *failure);

/* Checks that every namespace whose default is `name` can be changed. Returns how many, or -1. */
int defaults_check(const char *name, struct failure *failure);

/* Moves every namespace whose default is `name` to the generation that has the name now. */
int defaults_refresh(const char *name, struct failure *failure);

#endif
