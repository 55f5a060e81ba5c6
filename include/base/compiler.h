/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* How the algorithm's functions are compiled. Natively all kinds are ordinary. */
#ifndef CUBIC_COMPILER_H
#define CUBIC_COMPILER_H

#include <linux/types.h>

#ifdef __bpf__
/* A BPF function can neither return a struct nor take more than five arguments. */
#define CUBIC_INLINE static inline __attribute__((always_inline))
/* Kept out of line, because it has several callers or a large frame. */
#define CUBIC_RARE static __attribute__((noinline, unused))
/* Global: the verifier checks it once, and not along every path. It has to return a number, */
#define CUBIC_GLOBAL __attribute__((noinline))
/* and to begin by showing the verifier that its pointers are not NULL. */
#define CUBIC_GIVEN(pointers) \
	if (!(pointers))      \
	return 0
#else
#define CUBIC_INLINE static inline
#define CUBIC_RARE   static inline
#define CUBIC_GLOBAL static inline
#define CUBIC_GIVEN(pointers)
#endif

#endif
