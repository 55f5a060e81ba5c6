/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The map that holds a generation's parameters. */
#ifndef LOADER_TUNING_MAP_H
#define LOADER_TUNING_MAP_H

#include "parameters.h"
#include "profile.h"

/* Whether the generation's layout has this parameter. */
bool tuning_has(const struct profile *profile, const struct param *param);

/*
 * Fails, naming the cure, if it lacks one of the given keys. Writing skips those. The presets
 * default and rfc9438 ask only for the keys that it has.
 */
int tuning_check(const struct profile *profile, const struct param_changes *changes,
		 struct failure *failure);

/* params_to_json(), without the keys that it lacks. */
struct json_object *tuning_to_json(const struct profile *profile,
				   const struct cubic_params *params);

/*
 * The parameters in force, as flows see them: a value out of range reads as its default. One
 * that the layout lacks reads as what an upgrade gives it.
 */
int tuning_read(const struct profile *profile, struct cubic_params *params,
		struct failure *failure);

/* Puts a whole set in force at one instant. The caller holds the lock. */
int tuning_write(const struct profile *profile, const struct cubic_params *params,
		 struct failure *failure);

/* Changes the given keys. `params` receives the set now in force. The caller holds the lock. */
int tuning_change(const struct profile *profile, const struct param_changes *changes,
		  struct cubic_params *params, struct failure *failure);

/*
 * Changes the given keys in the draining generations of `name` too: a listening socket that chose
 * the profile goes on making flows on its own generation. The caller holds the lock.
 */
void tuning_spread(const struct profile_list *list, const char *name,
		   const struct param_changes *changes);

#endif
