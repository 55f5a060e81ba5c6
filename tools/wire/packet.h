/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Within the wire: a packet, and the lists that it moves through. */
#ifndef WIRE_PACKET_H
#define WIRE_PACKET_H

#include <stddef.h>

#include "wire.h"

struct wire_packet {
	struct wire_packet *next;
	double time_us; /* of its arrival while it waits, then of its delivery */
	uint32_t late_us;
	bool lost; /* it takes its turn at the bottleneck, and goes no further */
	int length;
	uint8_t bytes[];
};

static inline int frame_bytes(int length)
{
	return length + WIRE_HEADER_BYTES;
}

static inline void list_push(struct wire_list *list, struct wire_packet *packet)
{
	packet->next = NULL;
	if (list->first)
		list->last->next = packet;
	else
		list->first = packet;
	list->last = packet;
}

static inline struct wire_packet *list_pop(struct wire_list *list)
{
	struct wire_packet *packet = list->first;

	list->first = packet->next;
	return packet;
}

#endif
