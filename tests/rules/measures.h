/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* More cases for kernel_trials. They share its process, so that the program is loaded once. */
#ifndef TEST_MEASURES_H
#define TEST_MEASURES_H

/* Returns how many failed. */
int run_measure_cases(void);

#endif
