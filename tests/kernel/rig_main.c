// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "rig.h"

#include <fnmatch.h>
#include <stdlib.h>

#define RUNS 5

static int compare(const void *left, const void *right)
{
	double a = *(const double *)left, b = *(const double *)right;

	return (a > b) - (a < b);
}

double median(double *values, size_t count)
{
	qsort(values, count, sizeof(*values), compare);
	return values[count / 2];
}

void rig_check_median(double (*run)(void), double low, double high)
{
	int below = 0, above = 0;

	/* Until neither side can have most of the runs. */
	for (int left = RUNS; below + left > RUNS / 2 || above + left > RUNS / 2; left--) {
		double value;

		rig_teardown(NULL);
		value = run();
		below += value < low;
		above += !(value <= high);
		print_message("a run gave %g\n", value);
		if (below > RUNS / 2 || above > RUNS / 2)
			fail_msg("the median is not in %g to %g", low, high);
	}
}

int rig_main(const struct CMUnitTest *tests, size_t count, const char *pattern)
{
	int failures = 0, matched = 0;

	for (size_t i = 0; i < count; i++) {
		const struct CMUnitTest one[] = {tests[i]};

		if (fnmatch(pattern, tests[i].name, 0))
			continue;
		matched++;
		rig_stall_us = 0;
		if (cmocka_run_group_tests(one, NULL, NULL)) {
			print_message("the wire stood still for up to %.1f ms\n",
				      (double)rig_stall_us / 1000);
			failures++;
		}
	}
	return matched && !rig_finish() ? failures : 1;
}
