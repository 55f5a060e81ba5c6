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
	const struct trial_verdict *verdict = &report->verdict;
	const struct trial_gain *gain = &verdict->arms[verdict->leader].over[verdict->runner_up];
	const char *leader = report->arms[verdict->leader].name;
	const char *rival = report->arms[verdict->runner_up].name;

	if (verdict->result == TRIAL_WINNER)
		say(summary, "%s is %s faster than %s%s (95%% interval: %s).", leader,
		    gain_percent(gain->ratio).text + 1, rival,
		    report->arm_count > 2 ? ", the next best" : "", gain_interval(gain).text);
	else if (verdict->result == TRIAL_EVEN)
		say(summary, "No arm is the fastest: %s and %s are even (95%% interval: %s).",
		    leader, rival, gain_interval(gain).text);
	else if (isinf(gain->high))
		say(summary, "It is too early to tell: each arm needs %d or more transfers.",
		    TRIAL_LEAST);
	else
		say(summary, "%s: so far %s is %s on %s (95%% interval: %s).",
		    verdict->doubt ? "There is no verdict" : "It is too early to tell", leader,
		    gain_percent(gain->ratio).text, rival, gain_interval(gain).text);
	if (!isinf(verdict->by_byte.high))
		say(summary, "That is for a typical transfer. For a typical byte it is %s (%s).",
		    gain_percent(verdict->by_byte.ratio).text,
		    gain_interval(&verdict->by_byte).text);
	if (verdict->doubt == TRIAL_BYTES_DIFFER)
		say(summary, "The two disagree; say with --min-size which transfers matter.");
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
	size_t leader = report->verdict.leader, rival = leader ? 0 : report->verdict.runner_up;
	const struct trial_gain *gains = report->verdict.arms[leader ?: rival].by_size;

	for (int size = 0; size < TRIAL_SIZES; size++)
		if (leader ? gains[size].high < 1 : gains[size].low > 1)
			say(summary, "But for transfers of %s, %s is faster than %s.",
			    trial_size_words[size], report->arms[rival].name,
			    report->arms[leader].name);
}

/* A profile has one memory of peers, for its flows in the trial and outside it. */
static void say_memory(struct trial_summary *summary, const struct trial_report *report)
{
	const struct trial *trial = report->trial;

	for (size_t arm = 0; arm < report->arm_count; arm++)
		if (trial_is_favoured(trial, arm))
			say(summary,
			    "The arms are not compared as each would run if adopted: %s also learns "
			    "about peers from %llu connections outside the trial, so it cannot win. "
			    "Load a copy of it under another name, and try that.",
			    report->arms[arm].name, trial->outside[arm]);
		else if (trial->remembers[arm] && trial->entry.share < TRIAL_SHARE_ALL &&
			 trial->outside[arm] < trial->tallies[arm].outcomes[RULE_TAKEN])
			say(summary,
			    "At this share, %s learns less about peers than it would if adopted.",
			    report->arms[arm].name);
}

static void say_count(struct trial_summary *summary, __u64 count, const char *what)
{
	if (count)
		say(summary, "Left out: %llu connection%s %s.", count, count == 1 ? "" : "s", what);
}

static void say_left_out(struct trial_summary *summary, const struct trial_report *report)
{
	const struct trial *trial = report->trial;
	__u64 small = 0, waiting = 0, switched = 0, refused = 0, least = report->verdict.min_bytes;
	__u32 unit = tally_top_bit(least) / 10;
	char what[80];

	for (size_t i = 0; i < report->arm_count; i++) {
		const struct arm_report *arm = &report->arms[i];

		small += arm->all.measured - llround(report->verdict.arms[i].transfer.count);
		if (arm->open > trial->measured_open[i])
			waiting += arm->open - trial->measured_open[i];
		switched += trial->tallies[i].switched;
		refused += trial->tallies[i].outcomes[RULE_REFUSED];
		snprintf(what, sizeof(what), "that found %s missing", arm->name);
		say_count(summary, trial->tallies[i].outcomes[RULE_MISSING], what);
	}
	snprintf(what, sizeof(what), "of under %llu %s; see --min-size", least >> 10 * unit,
		 (const char *[]){"bytes", "KiB", "MiB", "GiB"}[unit]);
	say_count(summary, small, what);
	say_count(summary, waiting, "still open, with nothing to measure yet");
	say_count(summary, switched + trial->entry.outcomes[RULE_OWN_CHOICE],
		  "whose application chose its own algorithm, or that were moved");
	say_count(summary, refused, "for which the kernel refused a change");
}

struct trial_summary trial_summary(const struct trial_report *report)
{
	const struct trial_verdict *verdict = &report->verdict;
	struct trial_summary summary = {""};

	say_verdict(&summary, report);
	say_memory(&summary, report);
	if (verdict->result == TRIAL_WINNER)
		say_exceptions(&summary, report);
	if (!isinf(verdict->arms[verdict->leader].over[verdict->runner_up].high))
		say_cost(&summary, &report->arms[verdict->leader],
			 &report->arms[verdict->runner_up]);
	if (verdict->sizes_differ)
		say(&summary, "Speed changes how much is sent here, so there is no gain by size.");
	say_left_out(&summary, report);
	if (verdict->too_brief)
		say(&summary,
		    "Most transfers are too brief for the kernel's clock, which ticks every "
		    "%.1f ms; a gain in those does not show.",
		    report->trial->tick_us / 1000.0);
	if (report->trial->ended)
		say(&summary, "The trial's time is up, and it deals no more connections.");
	return summary;
}
