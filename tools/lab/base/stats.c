// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "stats.h"

#include <math.h>
#include <stdlib.h>

#include "lab.h"

void values_add(struct values *values, double value)
{
	if (isnan(value))
		return;
	values->items = lab_append(values->items, values->count, sizeof(double));
	values->items[values->count++] = value;
}

void values_free(struct values *values)
{
	free(values->items);
	*values = (struct values){0};
}

static double itself(double value)
{
	return value;
}

static double square(double value)
{
	return value * value;
}

static double mean_of(const struct values *values, double (*function)(double))
{
	double sum = 0;

	for (int i = 0; i < values->count; i++)
		sum += function(values->items[i]);
	return values->count ? sum / values->count : NAN;
}

double values_mean(const struct values *values)
{
	return mean_of(values, itself);
}

double values_geometric_mean(const struct values *values)
{
	return exp(mean_of(values, log));
}

double values_jain(const struct values *values)
{
	return square(values_mean(values)) / mean_of(values, square);
}

static int ascending(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

double values_percentile(struct values *values, double percent)
{
	double rank = percent / 100 * (values->count - 1);
	int below = (int)floor(rank), above = (int)ceil(rank);

	if (!values->count)
		return NAN;
	qsort(values->items, values->count, sizeof(double), ascending);
	return values->items[below] +
	       (rank - below) * (values->items[above] - values->items[below]);
}
