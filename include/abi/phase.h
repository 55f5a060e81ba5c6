/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The words in which a flow is shown. flow.h derives them from its state. */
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
	CUBIC_RESUMING, /* a jump to a remembered window is unproved */
	CUBIC_RETREAT,  /* the recovery after such a jump met congestion */
	CUBIC_KEPT,     /* a window that outlived a pause is unproved */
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

/* How a first flight fared. */
enum cubic_verdict {
	CUBIC_VERDICT_CLEAN,
	CUBIC_VERDICT_QUEUED,
	CUBIC_VERDICT_LOST, /* or marked */
	CUBIC_VERDICTS,
};

/* Which window is in force. */
enum cubic_bound {
	CUBIC_BOUND_CURVE, /* or start-up's */
	CUBIC_BOUND_FLOOR,
	CUBIC_BOUND_CEILING,
	CUBIC_BOUNDS,
};

/* What holds a flow back. */
enum cubic_limit {
	CUBIC_LIMIT_APPLICATION,
	CUBIC_LIMIT_RECEIVER,
	CUBIC_LIMIT_SEND_BUFFER,
	CUBIC_LIMIT_START_UP,
	CUBIC_LIMIT_LOSS,
	CUBIC_LIMIT_PATH,
	CUBIC_LIMITS,
};

#endif
