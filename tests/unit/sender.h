/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A TCP sender reduced to what the algorithm sees of it. */
#ifndef CUBIC_SENDER_H
#define CUBIC_SENDER_H

#include "abi/maps.h"
#include "check.h"
#include "cubic.h"

#define MS      1000U
#define SECONDS 1000000ULL

struct sender {
	struct cubic_params params;
	struct cubic_flow flow;
	struct cubic_flow before; /* the last congestion event */
	struct cubic_landing landing;
	struct cubic_window window;
	struct mpcubic_others others;
	double now_us;
	uint32_t rtt_us;
	uint32_t min_rtt_us;
	uint32_t una;
	uint32_t nxt;
	uint32_t waiting;
	uint16_t mss; /* 1 unless changed, so that sequence numbers count segments */
	bool paced;
};

/* A window as a real number. */
double real(cubic_fp window);
/* The flow's K, in seconds. */
double sender_k(const struct sender *s);

/* A new connection with the default parameters and a window of 10. */
struct sender sender_new(uint32_t rtt_us);
/* A connection taken over in congestion avoidance, with no W_max yet. */
struct sender sender_at(uint32_t cwnd, uint32_t rtt_us);

/* The sender's state as an event that acknowledges nothing. */
struct cubic_ack sender_event(const struct sender *s);
/* Delivers an ACK for `acked` segments `gap_us` from now. */
void sender_ack(struct sender *s, uint32_t acked, double gap_us, bool window_limited);
/* One round trip of a full window, in evenly spaced ACKs of up to `per_ack` segments. */
void sender_round(struct sender *s, uint32_t per_ack);
/* A full window for this long, in evenly spaced ACKs of `per_ack` segments. */
void sender_run(struct sender *s, uint64_t duration_us, uint32_t per_ack);
/* A congestion event with a full window in flight, and its recovery. */
void sender_signal(struct sender *s, enum cubic_signal signal);
/* The same with another flight. */
void sender_signal_at(struct sender *s, enum cubic_signal signal, uint32_t flight);
/* Ends that recovery, in which so many were delivered and lost. Returns the outcomes. */
uint32_t sender_repair(struct sender *s, uint32_t duration_us, uint32_t delivered, uint32_t lost);
/* Takes the last event back as the kernel does. Returns whether anything changed. */
bool sender_undo(struct sender *s, uint32_t prior_ssthresh);
/* Idles until the kernel has cut cwnd to 10, and is about to send. Returns the outcomes. */
uint32_t sender_idle(struct sender *s, uint64_t duration_us);

#endif
