/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* slow_start=hystart: Ha and Rhee's hybrid slow start, which ends on an ACK train or on delay. */
#ifndef CUBIC_HYSTART_H
#define CUBIC_HYSTART_H

#include "delay.h"

/* Smaller windows stay in slow start whatever the signs. */
#define HYSTART_LOW_WINDOW 16
/* ACKs at most this far apart belong to one train. */
#define HYSTART_TRAIN_GAP_US 2000
/* The delay threshold is a sixteenth of the last round's RTT, within these bounds. */
#define HYSTART_RTT_DIVISOR   16
#define HYSTART_MIN_THRESH_US 2000
#define HYSTART_MAX_THRESH_US 8000

/* Returns the sign, if any, that start-up should end. */
CUBIC_INLINE enum cubic_exit hystart_on_ack(struct cubic_flow *flow, const struct cubic_ack *ack,
					    bool new_round)
{
	const struct cubic_delay *delay = &flow->startup.delay;
	struct cubic_train *train = &flow->startup.train;
	/* Pacing spreads a window of any size over half a round trip, so half proves nothing. */
	__u32 full_train_us = ack->paced ? ack->min_rtt_us : ack->min_rtt_us / 2;

	if (new_round)
		train->start_us = ack->now_us;
	if (new_round || (__u32)ack->now_us - train->end_us <= HYSTART_TRAIN_GAP_US)
		train->end_us = ack->now_us;

	if (fp_whole(flow->cwnd) < HYSTART_LOW_WINDOW)
		return CUBIC_EXIT_NONE;
	if (full_train_us && train->end_us - train->start_us >= full_train_us)
		return CUBIC_EXIT_ACK_TRAIN;
	if (delay_rose(delay, cubic_clamp(delay->last_min_rtt_us / HYSTART_RTT_DIVISOR,
					  HYSTART_MIN_THRESH_US, HYSTART_MAX_THRESH_US)))
		return CUBIC_EXIT_DELAY;
	return CUBIC_EXIT_NONE;
}

#endif
