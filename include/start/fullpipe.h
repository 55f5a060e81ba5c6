/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * slow_start=fullpipe: HyStart++ with direct evidence that the path is full.
 *
 * Once the window is what fits the path's rate, it stops growing (PIPE_CHECK). If ACKs then come
 * faster than the estimate, slow start goes on; if they do not, it is over. Delay alone proves
 * little on a noisy path, so the threshold of HyStart++ widens by the noise seen.
 */
#ifndef CUBIC_FULLPIPE_H
#define CUBIC_FULLPIPE_H

#include "hystart_pp.h"

/* Rounds that must end in PIPE_CHECK; the last is the first sent wholly at the held window. */
#define FULLPIPE_CHECK_ROUNDS 3

/* Returns the cause once start-up should end. */
CUBIC_INLINE enum cubic_exit fullpipe_on_ack(struct start *start, const struct delay *delay,
					     bool covered, bool new_round)
{
	bool checking = start->phase == CUBIC_PIPE_CHECK;

	if (!covered && !checking)
		return hystart_pp_on_ack(start, delay, new_round, delay->noise_us);
	if (!covered) {
		start->phase = CUBIC_SLOW_START;
	} else if (!checking) {
		start->phase = CUBIC_PIPE_CHECK;
		start->rounds = 0;
	} else if (new_round && ++start->rounds >= FULLPIPE_CHECK_ROUNDS) {
		return CUBIC_EXIT_PIPE_FULL;
	}
	return CUBIC_EXIT_NONE;
}

#endif
