// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "cli.h"
#include "config/change.h"
#include "rule_commands.h"
#include "trial_print.h"
#include "trials/trial_json.h"
#include "trials/trial_summary.h"
#include "trials/trials.h"

#include <string.h>
#include <unistd.h>

/* A bare 0.1 or 1 could be a fraction or a percentage. */
static int parse_share(const char *text, __u32 *share, struct failure *failure)
{
	static const struct param row = {
		.key = "--share", .type = PARAM_DECIMAL, .min = 1, .max = 100 * CUBIC_MILLI};
	size_t length = strlen(text);
	bool percent = length && text[length - 1] == '%';
	char number[64];
	__u32 value;

	snprintf(number, sizeof(number), "%.*s", (int)(length - percent), text);
	if (param_parse(&row, number, false, &value, failure))
		return -1;
	if (!percent && value <= CUBIC_MILLI)
		return fail_input(failure, "--share is a percentage; write %.20s%% or %g%%", number,
				  100.0 * value / CUBIC_MILLI);
	*share = value * (TRIAL_SHARE_ALL / row.max);
	return 0;
}

int command_trial_start(const struct arguments *arguments, struct failure *failure)
{
	const char *name = arguments->options[OPT_TRIAL], *share = arguments->options[OPT_SHARE];
	struct trial_request request = {
		.name = name ?: TRIAL_DEFAULT_NAME,
		.arms = (const char *const *)arguments->assignments,
		.share = TRIAL_SHARE_ALL,
	};
	int lock, status;

	if (chosen_selector(arguments, &request.selector, failure) < 0 ||
	    (share && parse_share(share, &request.share, failure)))
		return -1;
	lock = change_begin(failure);
	if (lock < 0)
		return -1;
	status = trial_start(&request, failure);
	close(lock);
	if (!status)
		printf("trial %s: started on %s; see 'cubicctl trial report%s%s'\n", request.name,
		       selector_words(&request.selector).text, name ? " --trial " : "", name ?: "");
	return status;
}

/* Reads the chosen trial, and has `act` deal with its report. */
static int with_report(const struct arguments *arguments,
		       int (*act)(const struct arguments *arguments,
				  const struct trial_report *report, struct failure *failure),
		       struct failure *failure)
{
	struct trial_report report;
	const struct trial *trial;
	struct trial_list list;
	int status = -1;

	if (trials_read(&list, failure))
		return -1;
	trial = trials_require(&list, arguments->options[OPT_TRIAL], failure);
	if (trial) {
		trial_report_make(&report, trial);
		status = act(arguments, &report, failure);
	}
	trials_free(&list);
	return status;
}

static int show(const struct arguments *arguments, const struct trial_report *report,
		struct failure *failure)
{
	if (!arguments->options[OPT_JSON])
		return trial_print(report, failure);
	print_json(trial_report_to_json(report));
	putchar('\n');
	return 0;
}

int command_trial_report(const struct arguments *arguments, struct failure *failure)
{
	return with_report(arguments, show, failure);
}

/* The tallies go with the trial, so this prints them one last time. */
static int stop(const struct arguments *arguments, const struct trial_report *report,
		struct failure *failure)
{
	const struct rule_entry *entry = &report->trial->entry;
	const char *adopt = arguments->options[OPT_ADOPT];

	if (adopt && !strcmp(adopt, "best")) {
		struct trial_summary summary = trial_summary(report);

		adopt = trial_report_best(report);
		if (!adopt)
			return fail(
				failure,
				"trial %s has no winner, and goes on. %.*s Name an arm to adopt, "
				"or leave --adopt out",
				entry->trial, (int)strcspn(summary.text, "\n"), summary.text);
	}
	if (trial_stop(report->trial, adopt, failure) || trial_print(report, failure))
		return -1;
	printf("\ntrial %s: stopped\n", entry->trial);
	if (adopt)
		printf("%s: new connections get %s\n", selector_words(&entry->selector).text,
		       adopt);
	return 0;
}

int command_trial_stop(const struct arguments *arguments, struct failure *failure)
{
	int lock = change_begin(failure), status;

	if (lock < 0)
		return -1;
	status = with_report(arguments, stop, failure);
	close(lock);
	return status;
}
