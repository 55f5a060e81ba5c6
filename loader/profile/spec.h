/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What is asked of one profile, on the command line or in a section of a config file. */
#ifndef LOADER_SPEC_H
#define LOADER_SPEC_H

#include "abi/maps.h"
#include "parameters.h"

/* Keys that are about the profile and not its flows. */
enum spec_key {
	SPEC_MAX_FLOWS, /* the capacity of the flow table; 0 if not given */
	SPEC_DEFAULT,   /* be the default of this network namespace */
	SPEC_FORCE,     /* allow the values that need --force */
	SPEC_KEYS,
};

extern const struct param spec_table[SPEC_KEYS];

struct profile_spec {
	char name[CUBIC_NAME_SIZE];
	struct param_changes changes;
	__u32 values[SPEC_KEYS];
	bool given[SPEC_KEYS];
	bool partial; /* print only the given parameters, as an older layout lacks the rest */
};

/* Adds a parameter or one of the keys above. A failure changes nothing. */
int spec_add(struct profile_spec *spec, const char *key, const char *value, bool force,
	     struct failure *failure);

/* The default parameters with the spec's changes. */
struct cubic_params spec_params(const struct profile_spec *spec);

/* Prints the spec as a config file section, with every parameter unless it is partial. */
void spec_print(FILE *out, const struct profile_spec *spec);

#endif
