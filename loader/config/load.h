/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Bringing profiles to the state that was asked for: all of them, or none. */
#ifndef LOADER_LOAD_H
#define LOADER_LOAD_H

#include "plan.h"

/* rules_prepare(), for rules that may name the config's own profiles. */
int config_prepare_rules(struct config *config, struct failure *failure);

/* Carries out a request, or puts everything back. The caller has called change_begin(). */
int profiles_load(struct load_request *request, struct failure *failure);

#endif
