// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "rig.h"

#include <fnmatch.h>

/*
 * A machine that pauses for this long, as a virtual one can, has changed the path under the test.
 * A failure then proves nothing, and the test gets another try. Any other failure stands.
 */
#define STALL_US 1000
#define TRIES    4

int rig_main(const struct CMUnitTest *tests, size_t count, const char *pattern)
{
	int failures = 0, matched = 0;

	for (size_t i = 0; i < count; i++) {
		const struct CMUnitTest one[] = {tests[i]};

		if (fnmatch(pattern, tests[i].name, 0))
			continue;
		matched++;
		for (int try = 1;; try++) {
			rig_stall_us = 0;
			if (!cmocka_run_group_tests(one, NULL, NULL))
				break;
			if (rig_stall_us < STALL_US || try == TRIES) {
				failures++;
				break;
			}
			print_message("the wire stood still for %.1f ms; trying again\n",
				      (double)rig_stall_us / 1000);
		}
	}
	return matched && !rig_finish() ? failures : 1;
}
