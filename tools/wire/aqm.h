/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Queues that drop or mark before they are full: CoDel (RFC 8289) and PIE (RFC 8033). */
#ifndef WIRE_AQM_H
#define WIRE_AQM_H

#include <stdbool.h>
#include <stdint.h>

/* Both have their RFC's defaults, and begin all zero. */

struct codel {
	double above_until_us; /* when the wait will have been too long for an interval; or 0 */
	double next_us;        /* of the next signal */
	uint32_t count, last_count;
	bool signalling;
};

/* Whether to drop or mark a packet as it leaves the queue, with so many bytes behind it. */
bool codel_signals(struct codel *codel, double now_us, double waited_us, uint32_t backlog_bytes);

struct pie {
	double probability;
	double delay_us; /* the wait of the last packet to leave; 0 while the queue is empty */
	double old_delay_us;
	double burst_us; /* how long a burst may still pass */
	double next_us;  /* of the next update */
};

/* PIE drops even what it could mark, once the probability is above this. */
#define PIE_MARK_LIMIT 0.1

/* Makes the updates that are due. Call it before each change of delay_us. */
void pie_update(struct pie *pie, double now_us);

/* The probability of a drop or mark for a packet that arrives and finds so many bytes waiting. */
double pie_chance(const struct pie *pie, uint32_t backlog_bytes);

#endif
