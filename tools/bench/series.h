/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The samples of a measurement. */
#ifndef BENCH_SERIES_H
#define BENCH_SERIES_H

#define MAX_ROUNDS        100
#define MAX_ROUND_SAMPLES 40

struct series {
	int count;
	double values[MAX_ROUNDS * MAX_ROUND_SAMPLES];
};

void series_add(struct series *series, double value);

/* These pair the samples, which cancels slow changes in the machine's speed. */
struct series series_ratio(const struct series *above, const struct series *below);
struct series series_difference(const struct series *from, const struct series *taken);

/* The middle value of a series that is not empty. */
double series_median(struct series series);

/* Prints a table cell: the median, and its 95% interval if there are samples enough for one. */
void series_print(struct series series, int decimals);

#endif
