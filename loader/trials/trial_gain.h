/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Comparing two arms, with an interval that may be read at any time. See docs/trials.md. */
#ifndef LOADER_TRIAL_GAIN_H
#define LOADER_TRIAL_GAIN_H

#include "trial_tally.h"

/* One arm's speed over another's, for transfers of like size. */
struct trial_gain {
	double ratio;     /* NAN while there is nothing to compare */
	double low, high; /* 0 and INFINITY while there is too little */
};

/*
 * The gain of `arm` over `other` in `count` strata. `risk` is the chance that the interval misses
 * the true ratio at any reading, however many there are.
 */
struct trial_gain trial_gain(const struct stratum_tally *arm, const struct stratum_tally *other,
			     int count, double risk);

/* The geometric mean speed in `count` strata, or NAN if they are empty. */
double trial_bytes_per_s(const struct stratum_tally *strata, int count);

#endif
