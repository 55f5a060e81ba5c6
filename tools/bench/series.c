// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "series.h"
#include "system.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void series_add(struct series *series, double value)
{
	if (series->count < (int)ARRAY_SIZE(series->values))
		series->values[series->count++] = value;
}

struct series series_ratio(const struct series *above, const struct series *below)
{
	struct series ratio = {0};

	for (int i = 0; i < above->count; i++)
		series_add(&ratio, above->values[i] / below->values[i]);
	return ratio;
}

struct series series_difference(const struct series *from, const struct series *taken)
{
	struct series difference = {0};

	for (int i = 0; i < from->count; i++)
		series_add(&difference, from->values[i] - taken->values[i]);
	return difference;
}

static int ascending(const void *left, const void *right)
{
	double difference = *(const double *)left - *(const double *)right;

	return (difference > 0) - (difference < 0);
}

static double sort_to_median(struct series *series)
{
	qsort(series->values, series->count, sizeof(series->values[0]), ascending);
	return (series->values[(series->count - 1) / 2] + series->values[series->count / 2]) / 2;
}

double series_median(struct series series)
{
	return sort_to_median(&series);
}

/*
 * Each sample is below the true median with probability 1/2, whatever the distribution. Returns the
 * largest k for which fewer than k of them are so at most 2.5% of the time.
 */
static int interval_rank(int count)
{
	double chance = 0;

	for (int k = 0;; k++) {
		chance += exp(lgamma(count + 1) - lgamma(k + 1) - lgamma(count - k + 1) -
			      count * M_LN2);
		if (chance > 0.025)
			return k;
	}
}

void series_print(struct series series, int decimals)
{
	int rank = interval_rank(series.count);

	printf(" %.*f", decimals, sort_to_median(&series));
	if (rank)
		printf(" (%.*f to %.*f)", decimals, series.values[rank - 1], decimals,
		       series.values[series.count - rank]);
	printf(" |");
}
