/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Retuning a profile by its name, as a change of its own. */
#ifndef LOADER_TUNING_H
#define LOADER_TUNING_H

#include "profile/tuning_map.h"

/*
 * Takes the lock and changes the given keys of the profile `name`, all of them or none. Draining
 * generations of that name get the same keys, even if it is unloaded. `result` receives the
 * parameters now in force.
 */
int tuning_set(const char *name, const struct param_changes *changes, struct cubic_params *result,
	       struct failure *failure);

#endif
