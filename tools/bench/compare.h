/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Sampling every contender in turn, and the table that sets each beside the kernel's CUBIC. */
#ifndef BENCH_COMPARE_H
#define BENCH_COMPARE_H

void compare_heading(void);

/* Takes `passes` samples of each contender, and prints a row for each but the kernel's. */
void compare(const char *label, double (*sample)(int contender), int decimals, int passes);

#endif
