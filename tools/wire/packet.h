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

/* Sets CE, and returns true, if the packet allows it. */
static inline bool wire_mark(struct wire_packet *packet)
{
	uint8_t *header = packet->bytes;
	uint32_t sum = 0;

	if (!(header[1] & 3))
		return false;
	header[1] |= 3;
	header[10] = header[11] = 0;
	for (int i = 0; i < 20; i += 2)
		sum += header[i] << 8 | header[i + 1];
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	header[10] = ~sum >> 8;
	header[11] = ~sum;
	return true;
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
