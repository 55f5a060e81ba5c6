/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What RTT samples say of the queue, and the smallest one in each of start-up's rounds. */
#ifndef CUBIC_DELAY_H
#define CUBIC_DELAY_H

#include "state.h"

/* N_RTT_SAMPLE of RFC 9406: a round's minimum is trusted once it has this many samples. */
#define DELAY_SAMPLES 8
/* An RTT shows a queue once it is this part above the minimum. */
#define DELAY_QUEUE_DIVISOR 8
/* It shows that there is none while it is within this part of the minimum, and this time. */
#define DELAY_CLEAR_DIVISOR 10
#define DELAY_CLEAR_US      4000

CUBIC_INLINE bool delay_queued(__u32 rtt_us, __u64 min_rtt_us)
{
	return rtt_us > min_rtt_us + min_rtt_us / DELAY_QUEUE_DIVISOR;
}

CUBIC_INLINE bool delay_clear(__u32 rtt_us, __u64 min_rtt_us)
{
	return rtt_us &&
	       rtt_us <= min_rtt_us + cubic_min(min_rtt_us / DELAY_CLEAR_DIVISOR, DELAY_CLEAR_US);
}

/* Leaves the next round nothing to be compared with. */
CUBIC_INLINE void delay_forget(struct cubic_delay *delay)
{
	delay->last_min_rtt_us = delay->min_rtt_us = CUBIC_NO_RTT;
	delay->samples = 0;
}

/* Adds an RTT sample; 0 is none. */
CUBIC_INLINE void delay_sample(struct cubic_delay *delay, __u32 rtt_us, bool new_round)
{
	if (new_round) {
		delay->last_min_rtt_us = delay->min_rtt_us;
		delay->min_rtt_us = CUBIC_NO_RTT;
		delay->samples = 0;
	}
	if (!rtt_us)
		return;
	delay->min_rtt_us = cubic_min(delay->min_rtt_us, rtt_us);
	if (delay->samples < DELAY_SAMPLES)
		delay->samples++;
}

/* Whether this round's minimum is trusted and at least `rise_us` above the last round's. */
CUBIC_INLINE bool delay_rose(const struct cubic_delay *delay, __u64 rise_us)
{
	return delay->samples >= DELAY_SAMPLES &&
	       delay->min_rtt_us >= delay->last_min_rtt_us + rise_us;
}

#endif
