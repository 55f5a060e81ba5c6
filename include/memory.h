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
#define MEMORY_BOLD_FLIGHT CUBIC_FIRST_LARGE
/* What fits where the bottleneck is shared. Below the usual first flight, a flow starts warily. */
#define MEMORY_SHARED 1
#define MEMORY_WARY   10
/* A new peer moves a mean by these parts, down and up. It counts below half of the bold flight. */
#define MEMORY_FALL_DIVISOR 8
#define MEMORY_RISE_DIVISOR 16
#define MEMORY_THIN_MEAN    (MEMORY_BOLD_FLIGHT / 2)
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
	bool wary;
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

/* The first flight that an entry advises, or 0. A mean counts if most of its peers are thin, or
 * none. */
CUBIC_INLINE __u32 memory_first_flight(const struct cubic_peer *entry, bool mean)
{
	__u32 fits = entry->first_flight / CUBIC_MILLI;

	if (!mean || !fits || fits >= MEMORY_BOLD_FLIGHT)
		return fits;
	return fits < MEMORY_THIN_MEAN ? MEMORY_SHARED : 0;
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

/*
 * Takes in what a first flight has shown to fit, and returns whether the next wider entry should
 * too: only a new peer moves its network's mean, and only a new network that of all. A `wary` start
 * that went well has proved little, and only eases the entry that advised it.
 */
CUBIC_INLINE bool memory_learn(struct cubic_peer *entry, const struct sender_state *tcp, __u32 fits,
			       bool wary, bool mean)
{
	__u32 before = entry->first_flight ?: MEMORY_BOLD_FLIGHT * CUBIC_MILLI, part = 1;
	bool news = !entry->first_flight;

	fits *= CUBIC_MILLI;
	if (wary && fits >= MEMORY_THIN_MEAN * CUBIC_MILLI) {
		if (!memory_first_flight(entry, mean))
			return true;
		fits = cubic_min(fits, before + CUBIC_MILLI);
	}
	if (mean)
		part = fits < before ? MEMORY_FALL_DIVISOR : MEMORY_RISE_DIVISOR;
	entry->first_flight = before - before / part + fits / part;
	entry->learned_us = tcp->now_us;
	return news;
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
