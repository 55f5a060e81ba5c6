/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* How the algorithm's functions are compiled. Natively all three kinds are ordinary. */
#ifndef CUBIC_COMPILER_H
#define CUBIC_COMPILER_H

#include <linux/types.h>

#ifdef __bpf__
/* A BPF function can neither return a struct nor take more than five arguments. */
#define CUBIC_INLINE static inline __attribute__((always_inline))
/* Kept out of line, because it has several callers or a large frame. */
#define CUBIC_RARE static __attribute__((noinline, unused))
/* Takes only numbers, and is global: the verifier checks it once and not along every path. */
#define CUBIC_PURE __attribute__((noinline))
#else
#define CUBIC_INLINE static inline
#define CUBIC_RARE   static inline
#define CUBIC_PURE   static inline
#endif

#endif
