/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * Stretch ACKs, for the packet filter and the wire alike. As a receiver that merges packets does,
 * the path withholds an ACK only while more data is about to arrive, and never one that reports
 * loss or congestion. Include a definition of struct tcphdr and of ntohs() and ntohl() first.
 */
#ifndef LAB_STRETCH_H
#define LAB_STRETCH_H

#include <linux/types.h>

/* Longer than any frame without data. */
#define DATA_FRAME_BYTES 128
/* A header with timestamps and nothing else, so no SACK block. */
#define PLAIN_HEADER_WORDS 8
/* The flags are read as a byte, because the C library has no name for ECE. */
#define FLAGS_OFFSET 13
#define ONLY_ACK     0x10
/* A connection that shares its slot with another merely has its ACKs thinned less. */
#define STRETCH_SLOTS 4096

struct stretch {
	__u32 ports;
	__u32 last_sent;  /* the sequence number of the newest data at the bottleneck */
	__u32 last_acked; /* by the last ACK that was let through */
};

static inline __u32 stretch_slot(const struct tcphdr *tcp)
{
	return ntohs(tcp->source ^ tcp->dest) % STRETCH_SLOTS;
}

static inline void stretch_note(struct stretch *slot, const struct tcphdr *data, __u32 frame_bytes)
{
	if (frame_bytes < DATA_FRAME_BYTES)
		return;
	slot->ports = (__u32)data->source << 16 | data->dest;
	/* The last byte, or close to it: the packet may be a burst of many segments. */
	slot->last_sent = ntohl(data->seq) + frame_bytes - DATA_FRAME_BYTES;
}

/* Whether the slot is that of this ACK's connection. */
static inline int stretch_owns(const struct stretch *slot, const struct tcphdr *ack)
{
	return slot->ports == ((__u32)ack->dest << 16 | ack->source);
}

static inline int stretch_withholds(struct stretch *slot, const struct tcphdr *ack,
				    __u32 stretch_bytes)
{
	__u32 acked = ntohl(ack->ack_seq);

	if (ack->doff == PLAIN_HEADER_WORDS && ((const __u8 *)ack)[FLAGS_OFFSET] == ONLY_ACK &&
	    (__s32)(slot->last_sent - acked) > 0 && acked - slot->last_acked < stretch_bytes)
		return 1;
	slot->last_acked = acked;
	return 0;
}

#endif
