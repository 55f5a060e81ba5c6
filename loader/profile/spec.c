// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "spec.h"

/* The kernel sets aside 16 bytes per flow of capacity, so this is 256 MiB. */
#define MAX_FLOWS_LIMIT (1U << 24)

const struct param spec_table[SPEC_KEYS] = {
	[SPEC_MAX_FLOWS] = {.key = "max_flows",
			    .type = PARAM_COUNT,
			    .min = 1,
			    .max = MAX_FLOWS_LIMIT,
			    .forced_max = MAX_FLOWS_LIMIT},
	[SPEC_DEFAULT] = {.key = "default", .type = PARAM_SWITCH},
	[SPEC_FORCE] = {.key = "force", .type = PARAM_SWITCH},
};

int spec_add(struct profile_spec *spec, const char *key, const char *value, bool force,
	     struct failure *failure)
{
	for (int i = 0; i < SPEC_KEYS; i++) {
		if (!word_is(spec_table[i].key, key))
			continue;
		if (spec->given[i])
			return fail_input(failure, "%s is given twice; keep one",
					  spec_table[i].key);
		if (param_parse(&spec_table[i], value, false, &spec->values[i], failure))
			return -1;
		spec->given[i] = true;
		return 0;
	}
	return param_changes_add(&spec->changes, key, value, force, failure);
}

struct cubic_params spec_params(const struct profile_spec *spec)
{
	struct cubic_params params = params_default;

	param_changes_apply(&spec->changes, &params);
	return params;
}

void spec_print(FILE *out, const struct profile_spec *spec)
{
	struct cubic_params params = spec_params(spec);

	if (spec->partial)
		param_changes_print(out, spec->name, &spec->changes);
	else
		params_print_section(out, spec->name, &params);
	if (spec->values[SPEC_MAX_FLOWS])
		fprintf(out, "max_flows = %u\n", spec->values[SPEC_MAX_FLOWS]);
	if (spec->values[SPEC_DEFAULT])
		fputs("default = on\n", out);
}
