/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the sender tells the algorithm. Counts are in segments; sequence numbers may wrap. */
#ifndef CUBIC_EVENTS_H
#define CUBIC_EVENTS_H

#include "abi/phase.h"
#include "mpcubic.h"

/* The sender's two controls. The algorithm reads and updates them. */
struct cubic_window {
	__u32 cwnd;
	__u32 ssthresh;
};

/* An ACK of new data outside fast recovery. With `acked` 0, data about to leave an idle sender. */
struct cubic_ack {
	__u64 now_us;
	__u32 acked;
	__u32 rtt_us; /* this ACK's sample; 0 if it has none */
	__u32 srtt_us;
	__u32 min_rtt_us; /* 0 if there is none yet */
	__u32 snd_una;
	__u32 snd_nxt;
	__u32 waiting; /* written by the application, and not yet sent */
	__u32 peak;    /* the largest flight in the last round trip of sending */
	__u16 mss;
	bool window_limited; /* cwnd, and nothing else, held the sender back this round */
	bool paced;
};

enum cubic_signal {
	CUBIC_LOSS = CUBIC_EXIT_LOSS,
	CUBIC_ECN = CUBIC_EXIT_ECN,
	CUBIC_TIMEOUT = CUBIC_EXIT_TIMEOUT,
};

/* A congestion event or a timeout. */
struct cubic_congestion {
	enum cubic_signal signal;
	__u32 cwnd;   /* just before the event */
	__u32 flight; /* sent and not cumulatively acknowledged */
	__u32 peak;
	__u32 snd_una;
	struct mpcubic_others others;
	bool queued; /* the smoothed RTT shows a queue */
};

/* The end of a fast recovery that stands, and what happened in it. */
struct cubic_repair {
	__u32 duration_us;
	__u32 srtt_us;
	__u32 min_rtt_us;
	__u32 delivered;
	__u32 lost; /* a segment counts each time that it is lost */
};

/* What an entry point returns: a bit for each enum cubic_outcome that the event had. */
#define CUBIC_HAD(outcome) (1U << CUBIC_OUTCOME_##outcome)

#endif
