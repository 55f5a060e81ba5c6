/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A watch's connections, taken together. */
#ifndef WHY_FINDINGS_H
#define WHY_FINDINGS_H

#include "watch.h"

struct findings {
	/* Shares of the time that connections waited, and of their bytes; all 0 if none waited. */
	double time[CUBIC_LIMITS], bytes[CUBIC_LIMITS];
	size_t connections[CUBIC_LIMITS];          /* by their largest limit */
	size_t idle;                               /* those that never waited */
	const struct history *worst[CUBIC_LIMITS]; /* the longest under each limit, or NULL */
	double queue_us;                           /* the mean, weighted by bytes */
};

void findings_draw(struct findings *findings, const struct watch *watch);

/* Whether a limit has enough of the time or of the bytes to deserve advice. */
bool findings_stand_out(const struct findings *findings, enum cubic_limit limit);

/* Turns amounts into shares that add up to 1, unless all are 0. */
void make_shares(double amounts[CUBIC_LIMITS]);

#endif
