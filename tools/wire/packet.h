/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Within the wire: a packet, and the lists that it moves through. */
#ifndef WIRE_PACKET_H
#define WIRE_PACKET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define WIRE_MTU 1500
/* Rates count an Ethernet header too, as a qdisc's do. */
#define WIRE_HEADER_BYTES 14
#define WIRE_FRAME_BYTES  (WIRE_MTU + WIRE_HEADER_BYTES)

struct wire_packet {
	struct wire_packet *next;
	double time_us; /* of its arrival while it waits, then of its delivery */
	uint32_t late_us;
	bool lost; /* it takes its turn at the bottleneck, and goes no further */
	int length;
	uint8_t bytes[];
};

struct wire_list {
	struct wire_packet *first, *last;
};

static inline int wire_frame_bytes(int length)
{
	return length + WIRE_HEADER_BYTES;
}

static inline void wire_list_push(struct wire_list *list, struct wire_packet *packet)
{
	packet->next = NULL;
	if (list->first)
		list->last->next = packet;
	else
		list->first = packet;
	list->last = packet;
}

static inline struct wire_packet *wire_list_pop(struct wire_list *list)
{
	struct wire_packet *packet = list->first;

	list->first = packet->next;
	return packet;
}

#endif
