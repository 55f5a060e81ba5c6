// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "rule_commands.h"
#include "base/cgroup.h"
#include "changes.h"
#include "cli.h"
#include "config/change.h"
#include "output/table.h"
#include "rules/rules.h"
#include "trials/trials.h"

#include <json-c/json.h>
#include <string.h>
#include <unistd.h>

#define HEADINGS "ALGORITHM\t>CONNECTIONS\t>OWN_CHOICE\t>MISSING\t>REFUSED\t~SELECTOR"
#define RANKING  "ALGORITHM SELECTOR CONNECTIONS MISSING REFUSED OWN_CHOICE"

int chosen_selector(const struct arguments *arguments, struct selector *selector,
		    struct failure *failure)
{
	static const enum option_id ids[SELECTOR_PARTS] = {OPT_UNIT, OPT_CGROUP, OPT_PORT, OPT_TO};
	int given = 0;

	*selector = (struct selector){0};
	for (int part = 0; part < SELECTOR_PARTS; part++) {
		const char *text = arguments->options[ids[part]];

		if (text && selector_add(selector, part, text, failure))
			return -1;
		given += text != NULL;
	}
	return given;
}

static int assign(struct rule *rule, bool open, struct failure *failure)
{
	char previous[ALGORITHM_SIZE];
	struct selector_text words;
	struct move_counts counts;

	if (rules_assign(rule, previous, failure))
		return -1;
	words = selector_words(&rule->selector);
	printf("%s: new connections get %s", words.text, rule->algorithm);
	if (!strcmp(previous, rule->algorithm))
		fputs(", as before", stdout);
	else if (previous[0])
		printf(", and no longer %s", previous);
	putchar('\n');
	if (!open)
		return 0;
	return move_to_rule(&rule->selector, &counts, failure)
		       ?: tell_moved(words.text, &counts, rule->algorithm, failure);
}

int command_assign(const struct arguments *arguments, struct failure *failure)
{
	char *const *words = arguments->assignments;
	struct rule rule = {0};
	int lock, status;

	if (!words[0] || words[1])
		return fail_input(
			failure,
			"assign takes one algorithm, as in 'cubicctl assign " CUBIC_DEFAULT_NAME
			" --unit nginx.service'");
	if (algorithm_name_check(words[0], failure) ||
	    chosen_selector(arguments, &rule.selector, failure) < 0)
		return -1;
	memcpy(rule.algorithm, words[0], strlen(words[0]));
	lock = change_begin(failure);
	if (lock < 0)
		return -1;
	status = assign(&rule, arguments->options[OPT_OPEN], failure);
	close(lock);
	return status;
}

/* Trials take connections too, and keep the program attached. */
static void mention_trials(void)
{
	struct trial_list trials;
	struct failure ignored;

	if (trials_read(&trials, &ignored))
		return;
	foreach(trial, &trials)
		notice("trial %s is running; see 'cubicctl trial report --trial %s'",
		       trial->entry.trial, trial->entry.trial);
	trials_free(&trials);
}

int command_unassign(const struct arguments *arguments, struct failure *failure)
{
	bool all = arguments->options[OPT_ALL];
	struct selector selector;
	int given = chosen_selector(arguments, &selector, failure), lock, removed;

	if (given < 0)
		return -1;
	if (all && given)
		return fail_input(failure, "--all goes with no selector; keep one or the other");
	lock = change_begin(failure);
	if (lock < 0)
		return -1;
	removed = all ? rules_remove(RULES_ALL, failure) : rules_unassign(&selector, failure);
	close(lock);
	if (removed < 0)
		return -1;
	if (!all) {
		printf("%s: rule removed\n", selector_words(&selector).text);
		return 0;
	}
	printf("%d rule%s removed\n", removed, removed == 1 ? "" : "s");
	mention_trials();
	return 0;
}

static int print_table(const struct rule_list *rules, int width, struct failure *failure)
{
	struct table table;

	if (!rules->count) {
		puts("there is no rule; see 'cubicctl assign --help'");
		return 0;
	}
	if (table_open(&table, HEADINGS, failure))
		return -1;
	table.ranking = RANKING;
	table.width = width;
	foreach(rule, rules) {
		fprintf(table.rows, "%s%s\t", rule->algorithm, rule->available ? "" : " (missing)");
		for (int outcome = 0; outcome < RULE_OUTCOMES; outcome++)
			fprintf(table.rows, "%llu\t", rule->outcomes[outcome]);
		fprintf(table.rows, "%s\n", selector_words(&rule->selector).text);
	}
	return table_print(&table, failure);
}

int command_rules(const struct arguments *arguments, struct failure *failure)
{
	struct rule_list rules;
	int status = 0;

	if (rules_read(&rules, failure))
		return -1;
	if (arguments->options[OPT_JSON]) {
		struct json_object *array = json_object_new_array();

		foreach(rule, &rules)
			json_object_array_add(array, rule_to_json(rule));
		print_json(array);
		putchar('\n');
	} else {
		status = print_table(&rules, chosen_width(arguments), failure);
		cgroup_mention_reach();
		mention_trials();
	}
	rule_list_free(&rules);
	return status;
}
