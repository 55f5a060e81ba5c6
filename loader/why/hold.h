/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * What holds a connection back at one instant. The kernel's own timers are only hints: "busy"
 * covers an application that trickles, and those of the receiver and the send buffer can stand
 * still while either is the limit, or run while the link is full anyway.
 */
#ifndef WHY_HOLD_H
#define WHY_HOLD_H

#include "base/sock_diag.h"

/* A limit, or one of these two when nothing waits to be sent. */
#define HOLD_IN_FLIGHT CUBIC_LIMITS
#define HOLD_EMPTY     (CUBIC_LIMITS + 1)

/* Linux begins both ends with a buffer of about this size or more, and grows it with the window. */
#define FIRST_BUFFER_BYTES 60000

/* What the samples just before have shown. All zero is none. */
struct recent {
	/* The least queue of this period and of the one before. */
	__u64 period_end_us;
	__u32 least_queue_us[2];
	__u64 full_rate, full_rate_until_us; /* what was delivered while a queue stood; or 0 */
	__u64 rwnd_met_until_us, sndbuf_met_until_us;
	__u64 rwnd_limited_us; /* the kernel's timer */
	bool sndbuf_filled;
	bool paced; /* data waited, though the congestion window had room */
};

/* Judges a sample, and notes it in `recent`. */
int hold_of(struct recent *recent, const struct diag_socket *socket, __u64 now_us);

/* The queue that has lately stood on the path, without what jitter and delayed ACKs add. */
__u32 standing_queue_us(const struct recent *recent);

/* The segments that are in the network. */
__u32 segments_in_flight(const struct tcp_info *info);

bool in_slow_start(const struct tcp_info *info);

#endif
