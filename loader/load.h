/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Bringing profiles to the state that was asked for: all of them, or none. */
#ifndef LOADER_LOAD_H
#define LOADER_LOAD_H

#include "config.h"

enum load_action {
	LOAD_NOTHING,
	LOAD_NEW,
	LOAD_REPLACE,
	LOAD_TUNE,
};

/* What a load found and did. */
struct load_result {
	enum load_action action;
	struct cubic_identity
		found; /* all zero if there was no profile, or none that is readable */
	struct cubic_params before, after;
	__u32 max_flows_before, max_flows;
};

struct load_request {
	struct config config;
	bool replace;    /* swap this build's controller in for one that is loaded */
	bool force;      /* even for one whose parameters cannot be read */
	bool exact;      /* a key that is not given goes back to its default, as in a config file */
	bool with_rules; /* the config's rules take the place of those from an earlier file */
	bool keep_default; /* even so, leave this namespace's default alone */
	struct load_result results[CONFIG_MAX_PROFILES]; /* by profile */
};

/* rules_prepare(), for rules that may name the config's own profiles. */
int config_prepare_rules(struct config *config, struct failure *failure);

/* Carries out a request, or puts everything back. The caller has called change_begin(). */
int profiles_load(struct load_request *request, struct failure *failure);

#endif
