// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "cli.h"
#include "config/change.h"
#include "rule_commands.h"
#include "trial_files.h"
#include "trial_options.h"
#include "trial_print.h"
#include "trials/trial_json.h"
#include "trials/trial_summary.h"
#include "trials/trials.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int command_trial_start(const struct arguments *arguments, struct failure *failure)
{
	const char *name = arguments->options[OPT_TRIAL];
	struct trial_request request = {
		.name = name ?: TRIAL_DEFAULT_NAME,
		.arms = (const char *const *)arguments->assignments,
	};
	int lock, status;

	if (chosen_selector(arguments, &request.selector, failure) < 0 ||
	    chosen_share(arguments, &request.share, failure) ||
	    chosen_duration(arguments, &request.duration_s, failure) ||
	    chosen_min_size(arguments, &request.min_bytes, failure))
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
	struct trial_list list;
	struct trial *trial;
	__u64 min_bytes = 0;
	int status = -1;

	if (chosen_min_size(arguments, &min_bytes, failure) || trials_read(&list, failure))
		return -1;
	trial = trials_require(&list, arguments->options[OPT_TRIAL], failure);
	if (trial) {
		trial->min_bytes = min_bytes ?: trial->min_bytes;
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
		return trial_print(report, chosen_width(arguments), failure);
	print_json(trial_report_to_json(report));
	putchar('\n');
	return 0;
}

int command_trial_report(const struct arguments *arguments, struct failure *failure)
{
	return with_report(arguments, show, failure);
}

int command_trial_merge(const struct arguments *arguments, struct failure *failure)
{
	struct trial_report report;
	struct trial *sum;
	int status = -1;

	if (!arguments->assignments[0])
		return fail_input(failure, "trial merge takes files from 'cubicctl trial report "
					   "--json', or - for standard input");
	sum = calloc(1, sizeof(*sum));
	if (!sum)
		return fail_memory(failure);
	if (!trial_files_merge(sum, arguments->assignments, failure) &&
	    !chosen_min_size(arguments, &sum->min_bytes, failure)) {
		trial_report_make(&report, sum);
		status = show(arguments, &report, failure);
	}
	free(sum);
	return status;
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
	if (trial_stop(report->trial, adopt, failure) ||
	    trial_print(report, chosen_width(arguments), failure))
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
