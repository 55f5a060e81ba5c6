/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A trial's report for a terminal. */
#ifndef CLI_TRIAL_PRINT_H
#define CLI_TRIAL_PRINT_H

#include "trials/trial_report.h"

/* Prints the verdict in words, then the arms, their costs, and their gains by size. */
int trial_print(const struct trial_report *report, int width, struct failure *failure);

#endif
