// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "trial_summary.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

PRINTF_LIKE(2) static void say(struct trial_summary *summary, const char *format, ...)
{
	size_t used = strlen(summary->text);
	va_list args;

	if (used && used < sizeof(summary->text) - 1)
		summary->text[used++] = '\n';
	va_start(args, format);
	vsnprintf(summary->text + used, sizeof(summary->text) - used, format, args);
	va_end(args);
}

struct gain_text gain_percent(double ratio)
{
	double percent = 100 * (ratio - 1);
	struct gain_text out;

	snprintf(out.text, sizeof(out.text), "%+.*f%%", fabs(percent) < 10, percent);
	return out;
}

struct gain_text gain_interval(const struct trial_gain *gain)
{
	struct gain_text out = {"-"};

	if (!isinf(gain->high))
		snprintf(out.text, sizeof(out.text), "%.14s to %.14s", gain_percent(gain->low).text,
			 gain_percent(gain->high).text);
	return out;
}

static void say_verdict(struct trial_summary *summary, const struct trial_report *report)
{
	const struct arm_report *leader = &report->arms[report->leader];
	const char *rival = report->arms[report->runner_up].name;
	const struct trial_gain *gain = &leader->over[report->runner_up];

	if (report->verdict == TRIAL_WINNER)
		say(summary, "%s is %s faster than %s%s (95%% interval: %s).", leader->name,
		    gain_percent(gain->ratio).text + 1, rival,
		    report->arm_count > 2 ? ", the next best" : "", gain_interval(gain).text);
	else if (report->verdict == TRIAL_EVEN)
		say(summary, "No arm is the fastest: %s and %s are even (95%% interval: %s).",
		    leader->name, rival, gain_interval(gain).text);
	else if (isinf(gain->high))
		say(summary,
		    "It is too early to tell: each arm needs 20 or more finished transfers "
		    "of like size.");
	else
		say(summary, "It is too early to tell: so far %s is %s on %s (95%% interval: %s).",
		    leader->name, gain_percent(gain->ratio).text, rival, gain_interval(gain).text);
}

static void say_cost(struct trial_summary *summary, const struct arm_report *leader,
		     const struct arm_report *rival)
{
	say(summary, "%s retransmits %.2f%% of its bytes, and %s %.2f%%.", leader->name,
	    100 * leader->all.retransmitted_share, rival->name,
	    100 * rival->all.retransmitted_share);
	say(summary, "The mean queueing delay is %.1f ms with %s, and %.1f ms with %s.",
	    leader->all.mean_us[TRIAL_QUEUE] / 1000, leader->name,
	    rival->all.mean_us[TRIAL_QUEUE] / 1000, rival->name);
}

/* Gains by size are over the baseline, so a baseline that wins is judged by the others' gains. */
static void say_exceptions(struct trial_summary *summary, const struct trial_report *report)
{
	const struct arm_report *arm = &report->arms[report->leader ?: report->runner_up];

	for (int size = 0; size < TRIAL_SIZES; size++)
		if (report->leader ? arm->size_gains[size].high < 1 : arm->size_gains[size].low > 1)
			say(summary, "But for transfers of %s, %s is faster than %s.",
			    trial_size_words[size],
			    report->leader ? report->arms[0].name : arm->name,
			    report->arms[report->leader].name);
}

static void say_count(struct trial_summary *summary, __u64 count, const char *what)
{
	if (count)
		say(summary, "Left out: %llu connection%s %s.", count, count == 1 ? "" : "s", what);
}

static void say_cautions(struct trial_summary *summary, const struct trial_report *report)
{
	const struct trial *trial = report->trial;
	__u64 open = 0, switched = 0, refused = 0;

	for (size_t i = 0; i < report->arm_count; i++) {
		char what[64];

		open += report->arms[i].open;
		switched += trial->tallies[i].switched;
		refused += trial->tallies[i].outcomes[RULE_REFUSED];
		snprintf(what, sizeof(what), "that found %s missing", report->arms[i].name);
		say_count(summary, trial->tallies[i].outcomes[RULE_MISSING], what);
	}
	say_count(summary, open, "still open");
	say_count(summary, switched + trial->entry.outcomes[RULE_OWN_CHOICE],
		  "whose application chose its own algorithm");
	say_count(summary, refused, "for which the kernel refused a change");
	if (trial_is_too_brief(report))
		say(summary,
		    "Most transfers are too brief for the kernel's clock, which ticks every "
		    "%.1f ms; a gain in those does not show.",
		    trial->tick_us / 1000.0);
}

struct trial_summary trial_summary(const struct trial_report *report)
{
	const struct arm_report *leader = &report->arms[report->leader];
	struct trial_summary summary = {""};

	say_verdict(&summary, report);
	if (report->verdict == TRIAL_WINNER)
		say_exceptions(&summary, report);
	if (!isinf(leader->over[report->runner_up].high))
		say_cost(&summary, leader, &report->arms[report->runner_up]);
	say_cautions(&summary, report);
	return summary;
}
