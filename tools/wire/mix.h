/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The one source of randomness, shared with the lab's packet filter. */
#ifndef WIRE_MIX_H
#define WIRE_MIX_H

#include <linux/types.h>

/* The SplitMix64 generator's output for step `n`: consecutive inputs give unrelated outputs. */
static inline __u64 mix_bits(__u64 n)
{
	n *= 0x9e3779b97f4a7c15ULL;
	n = (n ^ n >> 30) * 0xbf58476d1ce4e5b9ULL;
	n = (n ^ n >> 27) * 0x94d049bb133111ebULL;
	return n ^ n >> 31;
}

#endif
