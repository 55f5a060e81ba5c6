// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "trial_report.h"

#include <math.h>
#include <string.h>

/* The risk is shared out among all the intervals. This part goes to those by size. */
#define RISK         (1 - TRIAL_CONFIDENCE)
#define RISK_BY_SIZE (RISK / 5)

const char *const trial_size_words[TRIAL_SIZES] = {
	"under 16 KiB", "16 KiB to 128 KiB", "128 KiB to 1 MiB", "1 MiB to 8 MiB", "8 MiB and over",
};

static void add_histograms(const struct size_tally *sizes, int count, enum trial_measure measure,
			   __u64 counts[TRIAL_BUCKETS])
{
	memset(counts, 0, TRIAL_BUCKETS * sizeof(*counts));
	for (int size = 0; size < count; size++)
		for (int bucket = 0; bucket < TRIAL_BUCKETS; bucket++)
			counts[bucket] += sizes[size].histograms[measure][bucket];
}

void trial_histogram(const struct arm_tally *tally, enum trial_measure measure,
		     __u64 counts[TRIAL_BUCKETS])
{
	add_histograms(tally->sizes, TRIAL_SIZES, measure, counts);
}

/* Takes the values in a bucket to be evenly spread. */
static double quantile(const __u64 counts[TRIAL_BUCKETS], double share)
{
	double wanted = 0;

	for (int bucket = 0; bucket < TRIAL_BUCKETS; bucket++)
		wanted += share * counts[bucket];
	for (int bucket = 0; bucket < TRIAL_BUCKETS; bucket++) {
		double start = bucket ? tally_bucket_end(bucket - 1) : 0;

		if (counts[bucket] && wanted <= counts[bucket])
			return start + (tally_bucket_end(bucket) - start) * wanted / counts[bucket];
		wanted -= counts[bucket];
	}
	return NAN;
}

/* Of the sizes from `first` up to but not including `end`. */
static struct trial_figures figures_of(const struct arm_tally *tally, int first, int end)
{
	__u32 from = tally_first_stratum(first), to = tally_first_stratum(end);
	struct trial_figures figures = {
		.bytes_per_s = trial_bytes_per_s(tally->strata + from, to - from),
	};
	__u64 sums_us[TRIAL_MEASURES] = {0}, counts[TRIAL_BUCKETS];

	for (__u32 stratum = from; stratum < to; stratum++)
		figures.measured += tally->strata[stratum].count;
	for (const struct size_tally *size = tally->sizes + first; size < tally->sizes + end;
	     size++) {
		figures.bytes += size->bytes;
		figures.retransmitted_bytes += size->retransmitted_bytes;
		for (int i = 0; i < TRIAL_MEASURES; i++)
			sums_us[i] += size->sums_us[i];
	}
	figures.busy_us = sums_us[TRIAL_BUSY];
	figures.retransmitted_share =
		figures.bytes ? (double)figures.retransmitted_bytes / figures.bytes : NAN;
	for (int i = 0; i < TRIAL_MEASURES; i++) {
		add_histograms(tally->sizes + first, end - first, i, counts);
		figures.mean_us[i] = figures.measured ? (double)sums_us[i] / figures.measured : NAN;
		figures.median_us[i] = quantile(counts, 0.5);
		figures.p95_us[i] = quantile(counts, 0.95);
	}
	return figures;
}

static void describe_arm(struct arm_report *arm, const struct trial *trial, size_t index)
{
	static const struct trial_gain itself = {1, 1, 1};
	const struct arm_tally *tally = &trial->tallies[index];
	size_t arms = trial->entry.arm_count;
	double pairs = arms * (arms - 1) / 2.0;

	arm->name = trial->entry.arms[index];
	arm->all = figures_of(tally, 0, TRIAL_SIZES);
	arm->connections = arm->all.measured + tally->empty + tally->switched;
	if (tally->outcomes[RULE_TAKEN] > arm->connections)
		arm->open = tally->outcomes[RULE_TAKEN] - arm->connections;
	for (size_t other = 0; other < arms; other++)
		arm->over[other] =
			other == index ? itself
				       : trial_gain(tally->strata, trial->tallies[other].strata,
						    TRIAL_STRATA, (RISK - RISK_BY_SIZE) / pairs);
	for (int size = 0; size < TRIAL_SIZES; size++) {
		__u32 from = tally_first_stratum(size), to = tally_first_stratum(size + 1);

		arm->sizes[size] = figures_of(tally, size, size + 1);
		arm->size_gains[size] =
			index ? trial_gain(tally->strata + from, trial->tallies[0].strata + from,
					   to - from, RISK_BY_SIZE / ((arms - 1) * TRIAL_SIZES))
			      : itself;
	}
}

/* The arm over which arm `index` has the least gain; one that cannot be compared comes last. */
static size_t closest_rival(const struct trial_report *report, size_t index)
{
	const struct trial_gain *over = report->arms[index].over;
	size_t rival = !index;

	for (size_t other = 0; other < report->arm_count; other++)
		if (other != index && (over[other].ratio < over[rival].ratio ||
				       (isnan(over[rival].ratio) && !isnan(over[other].ratio))))
			rival = other;
	return rival;
}

bool trial_is_too_brief(const struct trial_report *report)
{
	return report->arms[report->leader].all.median_us[TRIAL_BUSY] < 2 * report->trial->tick_us;
}

static void judge(struct trial_report *report)
{
	double best = -1, lowest = INFINITY;
	const struct trial_gain *over;

	report->runner_up = 1;
	for (size_t index = 0; index < report->arm_count; index++) {
		size_t rival = closest_rival(report, index);

		if (report->arms[index].over[rival].ratio > best) {
			best = report->arms[index].over[rival].ratio;
			report->leader = index;
			report->runner_up = rival;
		}
	}
	over = report->arms[report->leader].over;
	for (size_t other = 0; other < report->arm_count; other++)
		if (other != report->leader)
			lowest = fmin(lowest, over[other].low);
	if (lowest > 1)
		report->verdict = TRIAL_WINNER;
	else if (lowest > 1 / TRIAL_EVEN_RATIO && over[report->runner_up].high < TRIAL_EVEN_RATIO &&
		 !trial_is_too_brief(report))
		report->verdict = TRIAL_EVEN;
}

void trial_report_make(struct trial_report *report, const struct trial *trial)
{
	*report = (struct trial_report){.trial = trial, .arm_count = trial->entry.arm_count};
	for (size_t index = 0; index < report->arm_count; index++)
		describe_arm(&report->arms[index], trial, index);
	judge(report);
}

const char *trial_report_best(const struct trial_report *report)
{
	return report->verdict == TRIAL_WINNER ? report->arms[report->leader].name : NULL;
}
