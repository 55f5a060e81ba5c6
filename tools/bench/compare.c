// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "compare.h"
#include "contender.h"
#include "series.h"

#include <stdio.h>

void compare_heading(void)
{
	puts("\n| figure | controller | result | kernel's CUBIC | difference | ratio |\n"
	     "|---|---|--:|--:|--:|--:|");
}

void compare(const char *label, double (*sample)(int contender), int decimals, int passes)
{
	struct series samples[MAX_CONTENDERS] = {0};

	/* The first pass only warms up. Each starts one further on, so no place in it is favoured.
	 */
	for (int pass = 0; pass <= passes; pass++)
		for (int turn = 0; turn < contender_count; turn++) {
			int contender = (pass + turn) % contender_count;
			double figure = sample(contender);

			if (pass)
				series_add(&samples[contender], figure);
		}
	for (int i = KERNEL + 1; i < contender_count; i++) {
		printf("| %s | %s | %.*f | %.*f |", label, contenders[i].label, decimals,
		       series_median(samples[i]), decimals, series_median(samples[KERNEL]));
		series_print(series_difference(&samples[i], &samples[KERNEL]), decimals);
		series_print(series_ratio(&samples[i], &samples[KERNEL]), 3);
		putchar('\n');
	}
}
