// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "own_queue.h"

#include <math.h>
#include <sys/param.h>

/* Less than this, as a part of the RTT and as a time, may be the window's own burst. */
#define QUEUE_RTT_DIVISOR 6
#define LEAST_QUEUE_US    3000
#define LARGE_WINDOW      128
/* A period is shorter than a round trip, so that a window that leaves in a burst shows as uneven.
 */
#define PERIODS_PER_RTT 3
#define LEAST_PERIOD_US 20000
/* How far an even period may be from the mean: a share, and the segments of one ACK. */
#define EVEN_SHARE    0.08
#define EVEN_SEGMENTS 2

/* The kernel's timers tick at least this often. */
#define TICK_US 10000

/* On a busy host a sample is read late. The kernel's own timer is coarse, but of the same instant.
 */
static double period_us(const struct own_queue *own, const struct tcp_info *info, __u64 now_us)
{
	double ours_us = (double)(now_us - own->from_us);
	double kernel_us = (double)(info->tcpi_busy_time - own->from_busy_us);

	return fabs(ours_us - kernel_us) > TICK_US ? kernel_us : ours_us;
}

static void end_period(struct own_queue *own, const struct tcp_info *info, __u32 queue_us,
		       double length_us)
{
	double segments = info->tcpi_delivered - own->from_delivered, expected;

	own->segments += segments;
	own->time_us += length_us;
	expected = length_us * own->segments / own->time_us;
	if (fabs(segments - expected) <= EVEN_SHARE * expected + EVEN_SEGMENTS ||
	    (queue_us > info->tcpi_min_rtt && segments_in_flight(info) >= LARGE_WINDOW))
		own->votes++;
	else
		own->votes -= 2;
}

bool own_queue_note(struct own_queue *own, const struct tcp_info *info, __u32 queue_us,
		    __u64 now_us)
{
	if (!info->tcpi_unacked ||
	    queue_us <= MAX(info->tcpi_min_rtt / QUEUE_RTT_DIVISOR, LEAST_QUEUE_US)) {
		own->from_us = 0;
		return false;
	}
	if (own->from_us) {
		double length_us = period_us(own, info, now_us);

		if (length_us < MAX(LEAST_PERIOD_US, info->tcpi_rtt / PERIODS_PER_RTT))
			return true;
		end_period(own, info, queue_us, length_us);
	}
	own->from_us = now_us;
	own->from_busy_us = info->tcpi_busy_time;
	own->from_delivered = info->tcpi_delivered;
	return true;
}
