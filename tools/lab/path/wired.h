/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The path as wires between two TUN devices, which this process carries the packets over.
 *
 *            a wire for each path: half the shortest RTT -->
 *   sender ================================================== receiver
 *            <-- a wire for each RTT: the rest of it
 */
#ifndef LAB_WIRED_H
#define LAB_WIRED_H

#include "counters.h"
#include "network.h"

struct wired;

/* Joins the sender to the receiver. Returns NULL with errno set on failure. */
struct wired *wired_create(struct network *network);
void wired_destroy(struct wired *wired);

/* Says that the run begins now. */
void wired_start(struct wired *wired);

/* Makes the wires what the scenario has at this time, with an extra delay of ACKs. */
void wired_update(struct wired *wired, double at_s, double jitter_s);

/* Carries packets until `fd` is readable, a signal comes, or `timeout_s` has passed. */
void wired_carry(struct wired *wired, int fd, double timeout_s);

void wired_sample(struct wired *wired, int path, struct queue_sample *sample);
struct wire_totals wired_totals(const struct wired *wired);

#endif
