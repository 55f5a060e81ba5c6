/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Several runs on the wire at once, each in a process and in namespaces of its own. */
#ifndef LAB_TOGETHER_H
#define LAB_TOGETHER_H

#include "attempt.h"

/*
 * Registers the profiles of these lines of a jobs file, once, and runs them all: `at_once` at a
 * time, or if `sparing` no more than the processors can carry. Returns -1 on failure.
 */
int together_run(char *const *lines, int count, int at_once, bool sparing,
		 const struct attempt_orders *orders);

#endif
