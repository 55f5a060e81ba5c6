// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * A load has three stages. Planning and preparing change nothing that a socket can see, and hold
 * all that is likely to fail. Committing is undone step by step if it fails, and if it is killed,
 * the journal lets the next command finish it.
 */
#include "load.h"
#include "journal.h"
#include "profile/algorithms.h"
#include "profile/defaults.h"
#include "profile/ops_map.h"
#include "profile/tuning_map.h"
#include "rules/rules.h"

#include <signal.h>

static int commit_step(struct step *step, struct failure *failure)
{
	int status = 0;

	step->begun = true;
	if (step->action == LOAD_NEW)
		status = controller_register(step->controller, failure);
	else if (step->action == LOAD_REPLACE)
		status = controller_swap(step->controller, step->old, failure);
	else if (step->action == LOAD_TUNE)
		status = tuning_write(step->old, &step->target.changes.values, failure);
	step->done = !status;
	if (step->done && step->outdated)
		status = defaults_refresh(step->target.name, failure);
	return status;
}

static int undo_step(const struct step *step, struct failure *failure)
{
	struct profile_list now;
	bool active;

	if (step->action == LOAD_TUNE)
		return tuning_write(step->old, &step->before, failure);
	if (step->controller && step->done && controller_unregister(step->controller, failure))
		return -1;
	if (step->action != LOAD_REPLACE)
		return 0;
	if (profiles_find(&now, step->target.name, failure))
		return -1;
	active = profiles_active(&now, step->target.name);
	profiles_free(&now);
	if (!active && ops_map_reinstate(step->old->fds[PROFILE_OPS], failure))
		return -1;
	return defaults_refresh(step->target.name, failure);
}

/* The last stage of a commit, so that it never has to be undone. */
static int settle_default(const struct load_request *request, struct failure *failure)
{
	const struct config *config = &request->config;
	const char *wanted = NULL;
	struct profile_list now;
	int status = 0;

	foreach(spec, config)
		if (spec->values[SPEC_DEFAULT])
			wanted = spec->name;
	if (request->keep_default || (!wanted && !request->exact))
		return 0;
	if (profiles_find(&now, NULL, failure))
		return -1;
	if (wanted)
		status = defaults_claim(&now, wanted, failure);
	/* What one profile gives back may be another of the file's, so each success starts over. */
	for (size_t i = 0; !wanted && status >= 0 && i < config->count; i = status ? 0 : i + 1)
		status = defaults_release(&now, config->items[i].name, failure);
	profiles_free(&now);
	return status < 0 ? -1 : 0;
}

/* A single new profile or tuning takes effect at one instant, and needs no journal. */
static int write_journal(const struct plan *plan, bool replace, struct failure *failure)
{
	struct config targets = {0};

	foreach(step, plan) {
		if (step->action == LOAD_NOTHING)
			continue;
		targets.items[targets.count] = step->target;
		targets.items[targets.count++].values[SPEC_DEFAULT] = false;
	}
	return replace || targets.count > 1 ? journal_write(&targets, replace, failure) : 0;
}

/* Becoming a default, or being put back, has put it on the allowed list. */
static void keep_restricted(const struct step *step)
{
	const char *name = step->target.name;
	struct failure failure;

	if (step->restricted && !algorithm_is_restricted(name) &&
	    algorithm_restrict(name, &failure))
		notice("%s is on the allowed list again: %s", name, failure.text);
}

static int commit(struct plan *plan, const struct load_request *request, struct failure *failure)
{
	int status = write_journal(plan, request->replace, failure);
	bool undone = true;

	foreach(step, plan)
		status = status ?: commit_step(step, failure);
	if (!status && request->with_rules && rules_apply(&request->config.rules, failure) < 0)
		status = -1;
	status = status ?: settle_default(request, failure);

	for (size_t i = plan->count; status && i--;) {
		struct failure second;

		if (plan->items[i].begun && undo_step(&plan->items[i], &second)) {
			notice("%s could not be put back (%s); run the command again",
			       plan->items[i].target.name, second.text);
			undone = false;
		}
	}
	foreach(step, plan)
		keep_restricted(step);
	if (undone)
		journal_clear();
	return status;
}

static bool has_section(void *config, const char *name)
{
	return config_find(config, name);
}

int config_prepare_rules(struct config *config, struct failure *failure)
{
	return config->rules.count ? rules_prepare(&config->rules, has_section, config, failure)
				   : 0;
}

int profiles_load(struct load_request *request, struct failure *failure)
{
	struct plan plan = {0};
	sigset_t all, before;
	int status = profiles_find(&plan.profiles, NULL, failure);

	foreach(spec, &request->config)
		status = status
				 ?: plan_step(&plan.items[plan.count++], spec, request,
					      &plan.profiles, failure);
	status = status ?: config_prepare_rules(&request->config, failure);
	foreach(step, &plan)
		status = status ?: prepare_step(step, &plan.profiles, failure);
	if (!status) {
		sigfillset(&all);
		pthread_sigmask(SIG_BLOCK, &all, &before);
		status = commit(&plan, request, failure);
		pthread_sigmask(SIG_SETMASK, &before, NULL);
	}
	foreach(step, &plan) {
		if (!status && step->action == LOAD_TUNE)
			tuning_spread(&plan.profiles, step->target.name, &step->target.changes);
		request->results[step - plan.items] = step_result(step);
		controller_free(step->controller);
	}
	profiles_free(&plan.profiles);
	return status;
}
