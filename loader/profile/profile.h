/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Finding the profiles in the kernel, by walking its maps. */
#ifndef LOADER_PROFILE_H
#define LOADER_PROFILE_H

#include "generation.h"

/* Sorted by name, and newest first within a name. */
struct profile_list {
	struct profile *items;
	size_t count;
};

/* Walks any list that has `items` and `count`. */
#define foreach(item, list) \
	for (__auto_type item = (list)->items; item && item < (list)->items + (list)->count; item++)

/* Checks that the kernel would take this name. */
int profile_name_check(const char *name, struct failure *failure);

/*
 * Lists every generation called `name`, or all if it is NULL. A list keeps what is in it alive, so
 * do not hold one for long. After a failure it is empty.
 */
int profiles_find(struct profile_list *list, const char *name, struct failure *failure);

/* Closes and empties a list. */
void profiles_free(struct profile_list *list);

/* The generation that holds the name now, or NULL. Its layout may be unknown. */
struct profile *profiles_active(const struct profile_list *list, const char *name);

/* That, or else the newest that is draining. Fails if there is none or its layout is unknown. */
struct profile *profiles_require(const struct profile_list *list, const char *name,
				 struct failure *failure);

/* Fails, naming the layout, unless the profile's maps can be read. */
int profile_check_layout(const struct profile *profile, struct failure *failure);

struct name_list {
	char text[200];
};

/* The names that are loaded now, for a message: as many as fit, or "none". */
struct name_list profiles_loaded(void);

/* Says that `name` is not loaded and which are, and returns -1. */
int profile_fail_absent(const char *name, struct failure *failure);

/* Gives notice if lockdown left a controller without multipath. */
void profile_mention_limits(const char *name, const struct cubic_identity *identity);

/* Gives notice if a controller is another release's. */
void profile_mention_build(const char *name, const struct cubic_identity *identity);

/* "active" or "draining". */
const char *profile_state(const struct profile *profile);

#endif
