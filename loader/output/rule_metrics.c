// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "rule_metrics.h"
#include "profile/profile.h"
#include "rules/rules.h"
#include "trials/trials.h"

#include <math.h>
#include <stdlib.h>

/* Histograms have every fourth bucket's end, which is each power of two, from 128 us to 67 s. */
#define FIRST_BUCKET 23
#define LAST_BUCKET  99

struct reports {
	struct trial_report *items;
	size_t count;
};

#define foreach_arm(report, arm, reports) \
	foreach(report, reports)          \
		for (size_t arm = 0; arm < report->arm_count; arm++)

static const char *const outcome_words[RULE_OUTCOMES] = {"taken", "own_choice", "missing",
							 "refused"};

static void describe(FILE *out, const char *name, const char *type, const char *help)
{
	fprintf(out, "# HELP cubic_%s %s\n# TYPE cubic_%s %s\n", name, help, name, type);
}

/* A selector has no newline, which is the third character that would need escaping. */
static void print_selector(FILE *out, const struct selector *selector)
{
	for (int part = 0; part < SELECTOR_PARTS; part++) {
		struct selector_text value = selector_part(selector, part);

		fprintf(out, ",%s=\"", selector_keys[part]);
		for (const char *at = value.text; *at; at++)
			fprintf(out, "%s%c", *at == '"' || *at == '\\' ? "\\" : "", *at);
		fputc('"', out);
	}
}

static void print_rules(FILE *out, const struct rule_list *rules)
{
	describe(out, "rule_connections_total", "counter", "Connections that matched, by outcome.");
	foreach(rule, rules)
		for (int outcome = 0; outcome < RULE_OUTCOMES; outcome++) {
			fprintf(out, "cubic_rule_connections_total{algorithm=\"%s\"",
				rule->algorithm);
			print_selector(out, &rule->selector);
			fprintf(out, ",outcome=\"%s\"} %llu\n", outcome_words[outcome],
				rule->outcomes[outcome]);
		}
}

/* `label` may be NULL. A value that is not known is left out. */
static void arm_sample(FILE *out, const char *name, const struct trial_report *report, size_t arm,
		       const char *label, const char *word, double value)
{
	if (!isfinite(value))
		return;
	fprintf(out, "cubic_trial_%s{trial=\"%s\",arm=\"%s\"", name, report->trial->entry.trial,
		report->arms[arm].name);
	if (label)
		fprintf(out, ",%s=\"%s\"", label, word);
	fprintf(out, "} %.15g\n", value);
}

static void print_counts(FILE *out, const struct reports *reports)
{
	static const char *const words[] = {"measured", "empty", "switched", "missing", "refused"};

	describe(out, "trial_connections_total", "counter",
		 "Connections dealt to an arm that have ended, or never got its algorithm.");
	foreach_arm(report, arm, reports)
	{
		const struct arm_tally *tally = &report->trial->tallies[arm];
		__u64 counts[] = {report->arms[arm].all.measured, tally->empty, tally->switched,
				  tally->outcomes[RULE_MISSING], tally->outcomes[RULE_REFUSED]};

		for (size_t i = 0; i < sizeof(words) / sizeof(*words); i++)
			arm_sample(out, "connections_total", report, arm, "outcome", words[i],
				   counts[i]);
	}
	describe(out, "trial_open_connections", "gauge", "Connections that are not measured yet.");
	foreach_arm(report, arm, reports) arm_sample(out, "open_connections", report, arm, NULL,
						     NULL, report->arms[arm].open);
	describe(out, "trial_bytes_total", "counter", "Bytes that ended connections delivered.");
	foreach_arm(report, arm, reports) arm_sample(out, "bytes_total", report, arm, NULL, NULL,
						     report->arms[arm].all.bytes);
	describe(out, "trial_retransmitted_bytes_total", "counter", "Bytes that they sent again.");
	foreach_arm(report, arm, reports)
		arm_sample(out, "retransmitted_bytes_total", report, arm, NULL, NULL,
			   report->arms[arm].all.retransmitted_bytes);
}

static void print_histogram(FILE *out, const struct reports *reports, enum trial_measure measure,
			    const char *word, const char *help)
{
	char name[48], bound[24];

	snprintf(name, sizeof(name), "trial_%s_seconds", word);
	describe(out, name, "histogram", help);
	foreach_arm(report, arm, reports)
	{
		const struct arm_tally *tally = &report->trial->tallies[arm];
		__u64 counts[TRIAL_BUCKETS], so_far = 0, sum_us = 0;

		trial_histogram(tally, measure, counts);
		snprintf(name, sizeof(name), "%s_seconds_bucket", word);
		for (int bucket = 0; bucket < TRIAL_BUCKETS; bucket++) {
			so_far += counts[bucket];
			snprintf(bound, sizeof(bound), "%.9g", tally_bucket_end(bucket) / 1e6);
			if (bucket % 4 == 3 && bucket >= FIRST_BUCKET && bucket <= LAST_BUCKET)
				arm_sample(out, name, report, arm, "le", bound, so_far);
		}
		arm_sample(out, name, report, arm, "le", "+Inf", so_far);
		for (int size = 0; size < TRIAL_SIZES; size++)
			sum_us += tally->sizes[size].sums_us[measure];
		snprintf(name, sizeof(name), "%s_seconds_sum", word);
		arm_sample(out, name, report, arm, NULL, NULL, sum_us / 1e6);
		snprintf(name, sizeof(name), "%s_seconds_count", word);
		arm_sample(out, name, report, arm, NULL, NULL, so_far);
	}
}

static void print_verdicts(FILE *out, const struct reports *reports)
{
	describe(out, "trial_info", "gauge", "A trial that is running.");
	foreach(report, reports) {
		const struct rule_entry *entry = &report->trial->entry;

		fprintf(out, "cubic_trial_info{trial=\"%s\",share=\"%g\"", entry->trial,
			(double)entry->share / TRIAL_SHARE_ALL);
		print_selector(out, &entry->selector);
		fputs("} 1\n", out);
	}
	describe(out, "trial_best", "gauge", "Whether the arm is shown to be the fastest.");
	foreach_arm(report, arm, reports)
		arm_sample(out, "best", report, arm, NULL, NULL,
			   trial_report_best(report) && arm == report->leader);
	describe(out, "trial_speed_ratio", "gauge",
		 "Speed over the first arm's, and its interval.");
	foreach_arm(report, arm, reports)
	{
		const struct trial_gain *gain = &report->arms[arm].over[0];

		arm_sample(out, "speed_ratio", report, arm, "bound", "estimate", gain->ratio);
		arm_sample(out, "speed_ratio", report, arm, "bound", "low", gain->low);
		arm_sample(out, "speed_ratio", report, arm, "bound", "high", gain->high);
	}
}

static void print_trials(FILE *out, const struct reports *reports)
{
	print_verdicts(out, reports);
	print_counts(out, reports);
	print_histogram(out, reports, TRIAL_BUSY, "busy",
			"A connection's time with data to deliver.");
	print_histogram(out, reports, TRIAL_RTT, "rtt", "A connection's last smoothed RTT.");
	print_histogram(out, reports, TRIAL_QUEUE, "queue",
			"That RTT less the connection's least.");
}

int rule_metrics_print(FILE *out, struct failure *failure)
{
	struct trial_report items[TRIALS_MAX];
	struct reports reports = {items, 0};
	struct trial_list trials;
	struct rule_list rules;

	if (rules_read(&rules, failure))
		return -1;
	if (trials_read(&trials, failure)) {
		rule_list_free(&rules);
		return -1;
	}
	describe(out, "rules", "gauge", "Rules that are in force.");
	fprintf(out, "cubic_rules %zu\n", rules.count);
	if (rules.count)
		print_rules(out, &rules);
	describe(out, "trials", "gauge", "Trials that are running.");
	fprintf(out, "cubic_trials %zu\n", trials.count);
	foreach(trial, &trials)
		trial_report_make(&items[reports.count++], trial);
	if (reports.count)
		print_trials(out, &reports);
	trials_free(&trials);
	rule_list_free(&rules);
	return 0;
}
