// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* For libFuzzer. Each four bytes seed one event, so that a mutation leaves the others as they were.
 */
#include "wild.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct wild wild;

	for (size_t at = 0; at + sizeof(uint32_t) <= size; at += sizeof(uint32_t)) {
		uint32_t word;
		uint64_t seed;

		memcpy(&word, data + at, sizeof(word));
		seed = word;
		if (at)
			wild_event(&wild, &seed);
		else
			wild_open(&wild, &seed);
	}
	return 0;
}
