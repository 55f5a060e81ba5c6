/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A trial's report in plain words. */
#ifndef LOADER_TRIAL_SUMMARY_H
#define LOADER_TRIAL_SUMMARY_H

#include "trial_report.h"

struct trial_summary {
	char text[3072];
};

/* The verdict, its cost and any cautions, a sentence to a line. */
struct trial_summary trial_summary(const struct trial_report *report);

struct gain_text {
	char text[40];
};

/* 1.25 as "+25%". */
struct gain_text gain_percent(double ratio);

/* As "+18% to +31%", or "-" while it is unbounded. */
struct gain_text gain_interval(const struct trial_gain *gain);

#endif
