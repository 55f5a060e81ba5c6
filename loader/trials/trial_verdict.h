/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Which arm of a trial is the fastest, and by how much. Needs no privilege. */
#ifndef LOADER_TRIAL_VERDICT_H
#define LOADER_TRIAL_VERDICT_H

#include "trial.h"
#include "trial_gain.h"

/* All the intervals of a trial hold together, at every reading, with this probability. */
#define TRIAL_CONFIDENCE 0.95

/* A ratio that is too small to matter. */
#define TRIAL_EVEN_RATIO 1.02

struct arm_gains {
	struct trial_mean transfer, byte;       /* the speed of a typical one */
	struct trial_gain over[TRIAL_MAX_ARMS]; /* a typical transfer's, over each other arm */
	struct trial_gain by_byte, by_size[TRIAL_SIZES]; /* over the baseline, the first arm */
};

enum trial_result {
	TRIAL_TOO_EARLY,
	TRIAL_EVEN,   /* the leader and the runner-up are within that, and no arm is beyond it */
	TRIAL_WINNER, /* the leader is faster than every other arm */
};

/* Why the intervals alone do not decide. */
enum trial_doubt {
	TRIAL_NO_DOUBT,
	TRIAL_BYTES_DIFFER, /* a typical byte contradicts a typical transfer */
	TRIAL_FAVOURED,     /* the leader learns about peers from more connections than a rival */
};

struct trial_verdict {
	struct arm_gains arms[TRIAL_MAX_ARMS];
	enum trial_result result;
	enum trial_doubt doubt;
	size_t leader, runner_up;  /* by the estimates so far */
	struct trial_gain by_byte; /* the leader's over the runner-up */
	__u64 min_bytes;           /* smaller connections are no typical transfer */
	bool sizes_differ;         /* speed changes how much is sent, so by_size is unknown */
	bool too_brief; /* most transfers take under two ticks, which would hide a gain */
};

void trial_judge(struct trial_verdict *verdict, const struct trial *trial);

/* Whether an arm has learned about peers from many more outside connections than a rival. */
bool trial_is_favoured(const struct trial *trial, size_t arm);

#endif
