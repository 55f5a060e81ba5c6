/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * Memory: what earlier connections learned of a peer, of its network and of all peers together.
 * These are the rules for an entry. The caller stores them, and gives one to one caller at a time.
 */
#ifndef CUBIC_MEMORY_H
#define CUBIC_MEMORY_H

#include "abi/maps.h"
#include "path/sender.h"

/* The first flight with no reason for caution: the 64 KB that a receiver's window opens at. */
#ifndef MEMORY_BOLD_FLIGHT
#define MEMORY_BOLD_FLIGHT CUBIC_FIRST_LARGE
#endif
/* A new peer moves its network's mean by this part, so about 16 thin ones in a row halve it. */
#define MEMORY_MEAN_DIVISOR 16
/* A smaller window is not worth saving, and RFC 9959's max_jump. */
#define MEMORY_LEAST_SAVED 40
#define MEMORY_MAX_JUMP    1000
/* An RTT that differs from the saved one by this factor, either way, means another path. */
#define MEMORY_RTT_FACTOR 2

/* What a flow is told when it is about to leap. */
struct memory_advice {
	__u32 first_flight;
	__u32 jump;    /* RFC 9959's jump_cwnd, or 0 */
	__u32 sharers; /* connections to the peer that began to send just now, this one too */
};

/* Forgets what is too old, and a window saved on another path. Another CPU's clock may lead. */
CUBIC_INLINE void memory_age(struct cubic_peer *entry, const struct cubic_params *params,
			     const struct sender_state *tcp)
{
	__u64 lifetime_us = params->resume_lifetime * CUBIC_US_PER_S;

	if (tcp->now_us >= entry->learned_us + lifetime_us)
		entry->first_flight = 0;
	if (tcp->now_us >= entry->saved_us + lifetime_us ||
	    (__u64)tcp->min_rtt_us * MEMORY_RTT_FACTOR <= entry->rtt_us ||
	    tcp->min_rtt_us >= (__u64)entry->rtt_us * MEMORY_RTT_FACTOR)
		entry->bytes = entry->user = 0;
}

/* Half of the saved window, in bytes and in segments alike. */
CUBIC_INLINE __u32 memory_jump(const struct cubic_peer *peer, const struct sender_state *tcp)
{
	return peer->user
		       ? 0
		       : cubic_min(peer->bytes / cubic_max(cubic_max(peer->mss, tcp->mss), 1) / 2,
				   MEMORY_MAX_JUMP);
}

/* The first flight that an entry advises, or 0. A mean counts if most of its peers are thin, or none. */
CUBIC_INLINE __u32 memory_first_flight(const struct cubic_peer *entry, bool mean)
{
	__u32 fits = entry->first_flight / CUBIC_MILLI;

	return !mean || fits < MEMORY_BOLD_FLIGHT / 2 || fits >= MEMORY_BOLD_FLIGHT ? fits : 0;
}

/* Counts a connection that begins to send, and returns how many have within a round trip. */
CUBIC_INLINE __u32 memory_share(struct cubic_peer *peer, const struct sender_state *tcp)
{
	if (tcp->now_us >= peer->began_us + tcp->min_rtt_us) {
		peer->began_us = tcp->now_us;
		peer->sharers = 0;
	}
	peer->sharers += peer->sharers < 0xffff;
	return peer->sharers;
}

/* Takes in what a first flight has shown to fit. */
CUBIC_INLINE void memory_learn(struct cubic_peer *entry, const struct sender_state *tcp, __u32 fits,
			       bool mean)
{
	__u32 before = entry->first_flight ?: MEMORY_BOLD_FLIGHT * CUBIC_MILLI;

	fits *= CUBIC_MILLI;
	entry->first_flight =
		mean ? before - before / MEMORY_MEAN_DIVISOR + fits / MEMORY_MEAN_DIVISOR : fits;
	entry->learned_us = tcp->now_us;
}

/*
 * Saves what a flow has proved. A smaller figure from one that never `filled` the path says only
 * that it had less to send.
 */
CUBIC_INLINE void memory_save(struct cubic_peer *peer, const struct sender_state *tcp,
			      __u32 segments, bool filled)
{
	__u32 bytes =
		segments < MEMORY_LEAST_SAVED ? 0 : cubic_min((__u64)segments * tcp->mss, ~0U);

	if (!filled && bytes <= peer->bytes)
		return;
	peer->user = 0;
	peer->bytes = bytes;
	peer->mss = tcp->mss;
	peer->rtt_us = tcp->min_rtt_us;
	peer->saved_us = tcp->now_us;
}

#endif
