/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What a trial's tallies say. Needs no privilege. */
#ifndef LOADER_TRIAL_REPORT_H
#define LOADER_TRIAL_REPORT_H

#include "rules/selector.h"
#include "trial_gain.h"

#include <stddef.h>

/* A trial as the kernel has it. */
struct trial {
	struct rule_entry entry; /* with its name, selector, share and the names of its arms */
	__u64 age_s;
	__u32 tick_us;
	struct arm_tally tallies[TRIAL_MAX_ARMS];
};

/* All the intervals of a trial hold together, at every reading, with this probability. */
#define TRIAL_CONFIDENCE 0.95

/* Of the connections that delivered something. With none, the doubles are NAN. */
struct trial_figures {
	__u64 measured, bytes, retransmitted_bytes, busy_us;
	double bytes_per_s; /* the geometric mean */
	double retransmitted_share;
	double mean_us[TRIAL_MEASURES], median_us[TRIAL_MEASURES], p95_us[TRIAL_MEASURES];
};

struct arm_report {
	const char *name;
	__u64 connections; /* that have ended */
	__u64 open;
	struct trial_figures all, sizes[TRIAL_SIZES];
	struct trial_gain over[TRIAL_MAX_ARMS];    /* each other arm; the first is the baseline */
	struct trial_gain size_gains[TRIAL_SIZES]; /* over the baseline */
};

/* A ratio that is too small to matter. */
#define TRIAL_EVEN_RATIO 1.02

enum trial_verdict {
	TRIAL_TOO_EARLY,
	TRIAL_EVEN,   /* the leader and the runner-up are within that, and no arm is beyond it */
	TRIAL_WINNER, /* the leader is faster than every other arm */
};

struct trial_report {
	const struct trial *trial;
	struct arm_report arms[TRIAL_MAX_ARMS];
	size_t arm_count;
	enum trial_verdict verdict;
	size_t leader, runner_up; /* by the estimates so far */
};

/* Works the report out. It points into `trial`. */
void trial_report_make(struct trial_report *report, const struct trial *trial);

/* An arm's histogram of one measure, over all sizes. */
void trial_histogram(const struct arm_tally *tally, enum trial_measure measure,
		     __u64 counts[TRIAL_BUCKETS]);

/* Whether most transfers take under two ticks, so that the clock would hide a gain. */
bool trial_is_too_brief(const struct trial_report *report);

/* The winner's name, or NULL. */
const char *trial_report_best(const struct trial_report *report);

/* As in "16 KiB to 128 KiB". */
extern const char *const trial_size_words[TRIAL_SIZES];

#endif
