/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The phases of a flow.
 *
 *   open --> SLOW_START <--> CSS or PIPE_CHECK
 *              |   ^              |
 *     ssthresh |   | timeout,     | no loss
 *              v   | idle restart v
 *          CONCAVE, CONVEX or RENO_FRIENDLY      (congestion avoidance)
 *              |   ^
 *    loss, ECN v   | the window is reduced, or the reduction undone
 *             RECOVERY                           (reached from any phase)
 *
 * While a window is on trial, RESUMING or KEPT is shown in place of these. Congestion in RESUMING
 * leads to RETREAT in place of RECOVERY. A start-up that ended without loss may begin again.
 */
#ifndef CUBIC_PHASE_H
#define CUBIC_PHASE_H

/* ssthresh until slow start first ends. */
#define CUBIC_NO_SSTHRESH 0x7fffffff

/* Stored values are part of the map layout: add new ones at the end. */
enum cubic_phase {
	CUBIC_SLOW_START,
	CUBIC_CSS,
	CUBIC_PIPE_CHECK,
	CUBIC_RECOVERY,
	CUBIC_RENO_FRIENDLY,
	CUBIC_CONCAVE,
	CUBIC_CONVEX,
	CUBIC_RESUMING, /* a jump to a remembered window is on trial */
	CUBIC_RETREAT,  /* the recovery after such a jump met congestion */
	CUBIC_KEPT,     /* a window that outlived a pause is on trial */
	CUBIC_PHASES,
};

/* Why the first slow start ended. */
enum cubic_exit {
	CUBIC_EXIT_NONE,
	CUBIC_EXIT_LOSS,
	CUBIC_EXIT_ECN,
	CUBIC_EXIT_TIMEOUT,
	CUBIC_EXIT_DELAY,
	CUBIC_EXIT_ACK_TRAIN,
	CUBIC_EXIT_PIPE_FULL,
	CUBIC_EXIT_SSTHRESH,
	CUBIC_EXITS,
};

/* What the additions to RFC 9438 can do to a flow. */
enum cubic_outcome {
	CUBIC_OUTCOME_RESUMED,   /* jumped to a remembered window */
	CUBIC_OUTCOME_RETREATED, /* gave up a remembered or kept window */
	CUBIC_OUTCOME_KEPT,      /* kept its window through a pause */
	CUBIC_OUTCOME_REGROWN,   /* started up again when the queue vanished */
	CUBIC_OUTCOME_POLICED,   /* fell to the rate that got through */
	CUBIC_OUTCOMES,
};

#endif
