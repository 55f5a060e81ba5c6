/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * A receive window or a send buffer that keeps a queue of its own is large enough: the link is
 * full. The queue is taken for its own if the data arrives evenly, as from a link that never
 * idles, or if the window is large and has doubled the RTT.
 */
#ifndef WHY_OWN_QUEUE_H
#define WHY_OWN_QUEUE_H

#include "hold.h"

/* All zero is no evidence. */
struct own_queue {
	__u64 from_us, from_busy_us; /* when the present period began, and the segments delivered by
					then */
	__u32 from_delivered;
	double segments, time_us; /* of the earlier ones */
	int votes;                /* periods that speak for it, less those against */
};

/* Notes a sample in which such a window is the limit, and returns whether a queue stands. */
bool own_queue_note(struct own_queue *own, const struct tcp_info *info, __u32 queue_us,
		    __u64 now_us);

static inline bool own_queue_is_likely(const struct own_queue *own)
{
	return own->votes > 0;
}

#endif
