/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The window of one flow on an ideal path, after a congestion event at time 0. */
#ifndef UI_PREVIEW_H
#define UI_PREVIEW_H

#include "abi/params.h"
#include "base/failure.h"

#include <stddef.h>

/* These bound the work at about two million ACKs. */
#define PREVIEW_MIN_CWND    4
#define PREVIEW_MAX_CWND    100000
#define PREVIEW_MAX_RTT_MS  2000
#define PREVIEW_MAX_SECONDS 120

/* Time is cut into slices, and each gives at most its last point and its first reduction. */
#define PREVIEW_SLICES     240
#define PREVIEW_MAX_POINTS (3 * PREVIEW_SLICES + 2)

enum preview_event {
	PREVIEW_LOSS,
	PREVIEW_EARLY_LOSS, /* below the last W_max, which is when fast convergence acts */
	PREVIEW_ECN,
	PREVIEW_TIMEOUT,
	PREVIEW_REPEATED_LOSS, /* again whenever the window exceeds the first one */
	PREVIEW_EVENTS,
};

/* Each field must be within the limits above, and not 0. */
struct preview_path {
	enum preview_event event;
	__u32 cwnd; /* just before the event */
	__u32 rtt_ms;
	__u32 seconds;
};

struct preview_point {
	double time_s;
	double cwnd;
};

struct preview_curve {
	size_t count;
	struct preview_point items[PREVIEW_MAX_POINTS];
};

/* The event for a word such as "early_loss". */
int preview_event_parse(const char *word, enum preview_event *event, struct failure *failure);

/* Runs the controller's own algorithm. */
void preview_cubic(const struct preview_path *path, const struct cubic_params *params,
		   struct preview_curve *curve);

/* Runs Reno, RFC 5681: half the window, then one segment more each round trip. */
void preview_reno(const struct preview_path *path, struct preview_curve *curve);

#endif
