// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "plan.h"
#include "base/netns.h"
#include "profile/algorithms.h"
#include "profile/defaults.h"
#include "profile/tuning_map.h"

#include <string.h>

/* A profile that is loaded, and is not to be replaced. */
static int plan_in_place(struct step *step, bool exact, struct failure *failure)
{
	const struct param *differing = params_differ(&step->before, &step->target.changes.values);

	if (step->target.values[SPEC_MAX_FLOWS] != step->old->max_flows)
		return fail(failure,
			    "%s is loaded with max_flows=%u; changing that needs --replace, "
			    "as in 'cubicctl load --name %s --replace --max-flows %u'",
			    step->old->name, step->old->max_flows, step->old->name,
			    step->target.values[SPEC_MAX_FLOWS]);
	if (differing && !exact)
		return fail(failure,
			    "%s is already loaded with %s=%s; "
			    "add --replace, or use 'cubicctl set --name %s KEY=VALUE'",
			    step->old->name, differing->key,
			    param_format(differing, param_get(differing, &step->before)).text,
			    step->old->name);
	step->action = differing ? LOAD_TUNE : LOAD_NOTHING;
	return 0;
}

int plan_step(struct step *step, const struct profile_spec *spec,
	      const struct load_request *request, const struct profile_list *profiles,
	      struct failure *failure)
{
	const struct profile *old = profiles_active(profiles, spec->name);
	struct param_changes *all = &step->target.changes;
	bool may_forget = request->replace && (request->force || request->exact);
	int defaults;

	*step = (struct step){.target = *spec, .old = old, .before = params_default};
	if (old && (old->known || !may_forget) && tuning_read(old, &step->before, failure))
		return -1;
	all->values = request->exact ? params_default : step->before;
	param_changes_apply(&spec->changes, &all->values);
	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++) {
		const struct param *param = &param_table[i];

		all->given[i] = !old || request->replace || tuning_has(old, param);
		if (!all->given[i])
			param_put(param, &all->values, param_get(param, &step->before));
	}
	step->target.partial = true;
	if (old && !spec->values[SPEC_MAX_FLOWS])
		step->target.values[SPEC_MAX_FLOWS] = old->max_flows;

	foreach(profile, profiles)
		if (!strcmp(profile->name, spec->name) && (profile->draining || request->replace))
			step->outdated = true;
	defaults = step->outdated ? defaults_check(spec->name, failure) : 0;
	if (defaults < 0)
		return -1;
	step->is_default = defaults || spec->values[SPEC_DEFAULT];
	step->restricted = old && request->replace && algorithm_is_restricted(spec->name);
	if (spec->values[SPEC_DEFAULT] && netns_set_default(NULL, failure))
		return -1;
	if (old && !request->replace)
		return tuning_check(old, &spec->changes, failure)
			       ?: plan_in_place(step, request->exact, failure);
	step->action = old ? LOAD_REPLACE : LOAD_NEW;
	return old ? 0 : controller_check_name(spec->name, failure);
}

int prepare_step(struct step *step, const struct profile_list *profiles, struct failure *failure)
{
	const struct profile_spec *target = &step->target;
	int earlier_defaults = defaults_map(profiles, target->name);

	if (step->action != LOAD_NEW && step->action != LOAD_REPLACE)
		return 0;
	/* A namespace cannot be given a restricted default, so that one is restricted afterwards.
	 */
	step->controller = controller_prepare(target->name, &target->changes.values,
					      target->values[SPEC_MAX_FLOWS],
					      step->restricted && !step->is_default, failure);
	if (!step->controller)
		return -1;
	return earlier_defaults < 0 ? 0
				    : controller_bind(step->controller, earlier_defaults, failure);
}

struct load_result step_result(const struct step *step)
{
	struct load_result result = {.action = step->action,
				     .before = step->before,
				     .after = step->target.changes.values,
				     .max_flows = step->target.values[SPEC_MAX_FLOWS]};

	if (step->old && step->old->known) {
		result.found = step->old->identity;
		result.max_flows_before = step->old->max_flows;
	}
	return result;
}
