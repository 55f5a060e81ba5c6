/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * A packet-level model of one connection on a path whose queue never overflows. The sender paces,
 * and cuts its window after idling, as Linux does. Sequence numbers count segments.
 */
#ifndef CUBIC_PATH_H
#define CUBIC_PATH_H

#include "sender.h"

struct path {
	double mbit;
	double rtt_ms;
	double jitter_ms; /* extra delay of ACKs, in order, redrawn every 50 ms */
	double bunch_ms;  /* ACKs arrive only at multiples of this */
	uint32_t per_ack;
	bool paced; /* whatever the algorithm asks for */
	uint64_t seed;
};

struct packet;

struct connection {
	struct path path; /* may be changed at any time */
	struct sender s;
	uint32_t written; /* by the application */
	double think_ms;  /* how long the peer holds back its ACK of the last segment */

	double queue_bdp; /* the longest queue so far, in BDPs */
	double full_ms;   /* when the window first covered the BDP; 0 if it has not */
	uint32_t outcomes;
	uint32_t most_flight;

	/* Private. */
	struct packet *ring;
	uint32_t limited_until;
	double link_free_us, next_send_us, last_send_us, per_us, srtt_us, jitter_us, redraw_us,
		last_ack_us;
};

/* In segments of 1,500 bytes. */
double path_bdp(const struct path *path);
/* A path of 40 to 3,000 segments. */
struct path path_random(uint64_t *seed);

struct connection path_connect(struct path path, struct cubic_params params);
void path_close(struct connection *c);
/* Sends a packet or takes an ACK. Returns false if all that was written is acknowledged. */
bool path_step(struct connection *c);
/* Writes so many segments, and returns the milliseconds until all are acknowledged. */
double path_transfer(struct connection *c, uint32_t segments);
/* Lets time pass with nothing in flight. */
void path_pause(struct connection *c, double ms);
/* Cuts cwnd as the sender does when it has been out of use. */
void path_cut(struct connection *c, uint32_t cwnd);
/* Sends in bulk until start-up ends, or the window is 20 BDPs. Returns the window then, in BDPs. */
double path_start(struct connection *c);

#endif
