// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "trials.h"
#include "open_connections.h"
#include "profile/totals.h"
#include "rules/rule_checks.h"
#include "rules/rule_list.h"
#include "rules/rule_table.h"

#include <bpf/bpf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

#define MAX_COPIES 8
#define NS_PER_S   1000000000ULL

static __u64 uptime_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_BOOTTIME, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

/* What there is to know of an arm that is a profile. It is all zero for any other. */
struct arm_profile {
	__u64 generation, flows_opened;
	bool remembers;
};

static struct arm_profile arm_profile(const char *name)
{
	struct arm_profile arm = {0};
	const struct profile *profile;
	struct cubic_totals totals;
	struct profile_list list;
	struct failure ignored;
	struct cubic_peer_key peer;

	profiles_find(&list, name, &ignored);
	profile = profiles_active(&list, name);
	if (profile && profile->known && !totals_read(profile, &totals, &ignored))
		arm = (struct arm_profile){
			profile->id, totals.flows_opened,
			!bpf_map_get_next_key(profile->fds[PROFILE_PEERS], NULL, &peer)};
	profiles_free(&list);
	return arm;
}

/*
 * A copy can catch a connection half added, which matters while there are few. Two copies that
 * agree have not. Where they never do, so many connections are ending that one is nothing.
 */
static int read_tally(int tallies, __u32 place, struct arm_tally *tally)
{
	struct stratum_tally before[TRIAL_STRATA];

	for (int copies = 1; copies <= MAX_COPIES; copies++) {
		memcpy(before, tally->strata, sizeof(before));
		if (bpf_map_lookup_elem(tallies, &place, tally))
			return -1;
		if (!memcmp(before, tally->strata, sizeof(before)))
			break;
	}
	return 0;
}

static int read_arm(struct trial *trial, __u32 arm, const struct trial_terms *terms, int tallies)
{
	struct arm_profile profile = arm_profile(trial->entry.arms[arm]);
	__u64 known;

	if (read_tally(tallies, trial->entry.slot * TRIAL_MAX_ARMS + arm, &trial->closed[arm]))
		return -1;
	trial->tallies[arm] = trial->closed[arm];
	known = trial->closed[arm].outcomes[RULE_TAKEN];
	if (profile.generation == terms->at_start[arm].generation)
		known += terms->at_start[arm].flows_opened;
	trial->outside[arm] = profile.flows_opened > known ? profile.flows_opened - known : 0;
	trial->remembers[arm] = profile.remembers;
	return 0;
}

static int read_trial(struct trial *trial, const struct rule_entry *entry, const int *maps,
		      struct failure *failure)
{
	__u64 now_ns = uptime_ns(), now_s = now_ns / NS_PER_S;
	struct trial_terms terms = {0};

	if (maps[RULE_MAP_TERMS] >= 0 &&
	    bpf_map_lookup_elem(maps[RULE_MAP_TERMS], &entry->slot, &terms))
		return fail_errno(failure, "read a trial's terms");
	trial->entry = *entry;
	trial->age_s = now_s > entry->started_s ? now_s - entry->started_s : 0;
	trial->duration_s = terms.ends_ns ? terms.ends_ns / NS_PER_S - entry->started_s : 0;
	trial->ended = terms.ends_ns && now_ns >= terms.ends_ns;
	trial->min_bytes = terms.min_bytes;
	trial->tick_us = kernel_tick_us();
	trial->ids[trial->hosts++] = entry->serial;
	for (__u32 arm = 0; arm < entry->arm_count && arm < TRIAL_MAX_ARMS; arm++)
		if (read_arm(trial, arm, &terms, maps[RULE_MAP_TALLIES]))
			return fail_errno(failure, "read a trial's tallies");
	return 0;
}

static int by_name(const void *left, const void *right)
{
	const struct trial *a = left, *b = right;

	return strcmp(a->entry.trial, b->entry.trial);
}

int trials_read(struct trial_list *list, struct failure *failure)
{
	struct rule_table table;
	int status = rule_table_open(&table, failure);

	*list = (struct trial_list){calloc(TRIALS_MAX, sizeof(struct trial)), 0};
	if (!list->items)
		status = fail_memory(failure);
	foreach(row, &table)
		if (!status && row->key.kind == RULE_DEALS && list->count < TRIALS_MAX)
			status = read_trial(&list->items[list->count++], &row->entry,
					    table.program.maps, failure);
	status = status ?: open_connections_add(list->items, list->count, &table.program, failure);
	rule_table_close(&table);
	if (status)
		trials_free(list);
	else
		qsort(list->items, list->count, sizeof(*list->items), by_name);
	return status;
}

void trials_free(struct trial_list *list)
{
	free(list->items);
	*list = (struct trial_list){0};
}

struct trial *trials_require(const struct trial_list *list, const char *name,
			     struct failure *failure)
{
	char names[TRIALS_MAX * (TRIAL_NAME_SIZE + 1)] = "";
	int used = 0;

	foreach(trial, list) {
		if (name ? !strcmp(trial->entry.trial, name) : list->count == 1)
			return trial;
		used += snprintf(names + used, sizeof(names) - used, " %s", trial->entry.trial);
	}
	if (!list->count)
		failure_set(failure, false,
			    "no trial is running; see 'cubicctl trial start --help'");
	else if (name)
		failure_set(failure, false, "no trial is called '%.40s'; there is:%s", name, names);
	else
		failure_set(failure, true, "several trials run; choose with --trial from:%s",
			    names);
	return NULL;
}

static int add_arms(struct rule_entry *entry, const char *const *arms, struct failure *failure)
{
	size_t count = 0;

	while (arms[count])
		count++;
	if (count < 2 || count > TRIAL_MAX_ARMS)
		return fail_input(failure, "a trial has 2 to %d algorithms, not %zu",
				  TRIAL_MAX_ARMS, count);
	for (size_t arm = 0; arm < count; arm++) {
		for (size_t earlier = 0; earlier < arm; earlier++)
			if (!strcmp(arms[earlier], arms[arm]))
				return fail_input(failure,
						  "%.40s is given twice; for two like arms, load "
						  "a profile under two names",
						  arms[arm]);
		if (algorithm_require(arms[arm], failure))
			return -1;
		memcpy(entry->arms[arm], arms[arm], strlen(arms[arm]));
	}
	entry->arm_count = count;
	return 0;
}

/* Gives the entry a free slot, if no other trial stands in its way. */
static int find_room(const struct rule_table *table, struct rule_entry *entry,
		     struct failure *failure)
{
	unsigned int taken = 0;

	foreach(row, table) {
		const char *name = row->entry.trial;

		if (row->key.kind != RULE_DEALS)
			continue;
		if (!strcmp(name, entry->trial))
			return fail(failure,
				    "trial %s is running; end it with 'cubicctl trial stop --trial "
				    "%s', or give this one another name with --trial",
				    name, name);
		if (selector_same(&row->entry.selector, &entry->selector))
			return fail(failure,
				    "trial %s has these connections; "
				    "end it with 'cubicctl trial stop --trial %s'",
				    name, name);
		taken |= 1U << row->entry.slot;
	}
	entry->slot = __builtin_ctz(~taken);
	if (entry->slot >= TRIALS_MAX)
		return fail(failure, "%d trials are running, which is the limit; stop one",
			    TRIALS_MAX);
	return 0;
}

/* With a new serial number, connections from the slot's last trial are not counted. */
static int clear_tallies(int tallies, const struct rule_entry *entry, struct failure *failure)
{
	const struct arm_tally empty = {.serial = entry->serial};

	for (__u32 arm = 0; arm < entry->arm_count; arm++) {
		__u32 place = entry->slot * TRIAL_MAX_ARMS + arm;

		if (bpf_map_update_elem(tallies, &place, &empty, BPF_ANY))
			return fail_errno(failure, "clear a trial's tallies");
	}
	return 0;
}

/* A program of layout 1 has no place for the terms, and is replaced first. */
static int write_terms(struct rule_program *program, const struct rule_entry *entry,
		       struct trial_terms *terms, struct failure *failure)
{
	if (program->maps[RULE_MAP_TERMS] < 0 && rule_program_replace(program, failure))
		return -1;
	for (__u32 arm = 0; arm < entry->arm_count; arm++) {
		struct arm_profile profile = arm_profile(entry->arms[arm]);

		terms->at_start[arm].generation = profile.generation;
		terms->at_start[arm].flows_opened = profile.flows_opened;
	}
	if (bpf_map_update_elem(program->maps[RULE_MAP_TERMS], &entry->slot, terms, BPF_ANY))
		return fail_errno(failure, "write a trial's terms");
	return 0;
}

int trial_start(const struct trial_request *request, struct failure *failure)
{
	__u64 now_ns = uptime_ns();
	struct rule_entry entry = {.share = request->share, .started_s = now_ns / NS_PER_S};
	struct trial_terms terms = {
		.ends_ns = request->duration_s ? now_ns + request->duration_s * NS_PER_S : 0,
		.min_bytes = request->min_bytes,
	};
	struct rule_table table;
	bool failed;

	if (!is_simple_name(request->name, TRIAL_NAME_SIZE))
		return fail_input(failure,
				  "'%.40s' is not a valid name for a trial; "
				  "use 1 to %d letters, digits, '_', '.' or '-'",
				  request->name, TRIAL_NAME_SIZE - 1);
	memcpy(entry.trial, request->name, strlen(request->name));
	entry.selector = request->selector;
	if (add_arms(&entry, request->arms, failure) ||
	    selector_resolve(&entry.selector, true, failure))
		return -1;
	if (getrandom(&entry.serial, sizeof(entry.serial), GRND_INSECURE) < 0)
		return fail_errno(failure, "number the trial");
	entry.serial |= 1;
	failed = rule_table_open(&table, failure) || find_room(&table, &entry, failure) ||
		 rule_table_add(&table, &entry, failure) ||
		 write_terms(&table.program, &entry, &terms, failure) ||
		 clear_tallies(table.program.maps[RULE_MAP_TALLIES], &entry, failure) ||
		 rule_table_commit(&table, failure);
	rule_table_close(&table);
	return -failed;
}

static int stage_arm(struct rule_table *table, const struct rule_entry *trial, const char *name,
		     struct failure *failure)
{
	struct rule_entry rule = {.arm_count = 1, .selector = trial->selector};

	for (__u32 arm = 0; arm < trial->arm_count; arm++) {
		if (strcmp(trial->arms[arm], name) != 0)
			continue;
		memcpy(rule.arms[0], trial->arms[arm], ALGORITHM_SIZE);
		return algorithm_require(name, failure) ?: rule_table_add(table, &rule, failure);
	}
	return fail_input(failure, "'%.40s' is not an arm of trial %s; name one, or 'best'", name,
			  trial->trial);
}

int trial_stop(const struct trial *trial, const char *adopt, struct failure *failure)
{
	struct rule_table table;
	bool failed = rule_table_open(&table, failure);

	foreach(row, &table)
		row->dropped = row->entry.serial == trial->entry.serial;
	failed = failed || (adopt && stage_arm(&table, &trial->entry, adopt, failure)) ||
		 rule_table_commit(&table, failure);
	rule_table_close(&table);
	return -failed;
}
