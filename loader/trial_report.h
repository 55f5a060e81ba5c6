/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What a trial's tallies say. Needs no privilege. docs/trials.md has the method. */
#ifndef LOADER_TRIAL_REPORT_H
#define LOADER_TRIAL_REPORT_H

#include "selector.h"
#include "trial_tally.h"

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

/* One arm's speed over another's, for transfers of like size. */
struct trial_gain {
	double ratio;     /* NAN while there is nothing to compare */
	double low, high; /* 0 and INFINITY while there is too little */
};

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

enum trial_verdict {
	TRIAL_TOO_EARLY,
	TRIAL_EVEN,   /* no arm is more than 2% faster than the leader, nor the runner-up slower */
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

/* The winner's name, or NULL. */
const char *trial_report_best(const struct trial_report *report);

/* As in "16 KiB to 128 KiB". */
extern const char *const trial_size_words[TRIAL_SIZES];

struct trial_summary {
	char text[1536];
};

/* The verdict, its cost and any cautions in plain words, a sentence to a line. */
struct trial_summary trial_summary(const struct trial_report *report);

/* The object that `cubicctl trial report --json` prints. */
struct json_object *trial_report_to_json(const struct trial_report *report);

#endif
