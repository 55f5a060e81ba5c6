/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What a load is asked to do, and its stages before it changes anything that a socket can see. */
#ifndef LOADER_PLAN_H
#define LOADER_PLAN_H

#include "config.h"
#include "profile/controller.h"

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

/* What is to be done to one profile. */
struct step {
	struct profile_spec target; /* with every parameter given that the profile will have */
	const struct profile *old;  /* the active generation, if there is one */
	struct cubic_params before;
	enum load_action action;
	struct controller *controller;
	bool outdated;   /* some namespace's default may be an older generation */
	bool restricted; /* the administrator has taken it off the allowed list */
	bool is_default; /* of some namespace, now or after this step */
	bool begun, done;
};

struct plan {
	struct step items[CONFIG_MAX_PROFILES];
	size_t count;
	struct profile_list profiles;
};

/* Decides on the step that brings a profile to `spec`, and checks that it can be made. */
int plan_step(struct step *step, const struct profile_spec *spec,
	      const struct load_request *request, const struct profile_list *profiles,
	      struct failure *failure);

/* Takes the step's controller, if it needs one, through the verifier. */
int prepare_step(struct step *step, const struct profile_list *profiles, struct failure *failure);

struct load_result step_result(const struct step *step);

#endif
