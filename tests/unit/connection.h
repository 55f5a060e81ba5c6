/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Runs connections on a modelled link. */
#ifndef TEST_CONNECTION_H
#define TEST_CONNECTION_H

#include "stack.h"

/* What an application has written that never stops. */
#define CONNECTION_BULK INT32_MAX

/* Opens a connection at the link's present time. It has no use of the store. */
struct connection *connection_open(struct link *link, struct cubic_params params);
/* The same to this address, with the store. */
struct connection *connection_to(struct link *link, struct cubic_params params, const char *peer);
/* One more on the same link. Whatever runs one of them runs all. */
struct connection *connection_beside(struct connection *c, struct cubic_params params);
void connection_close(struct connection *c);

/* Runs one event. Returns false if all that `c` wrote is acknowledged. */
bool connection_step(struct connection *c);
/* Lets so much time pass. Returns the rate that `c` had, in Mbit/s. */
double connection_run(struct connection *c, double ms);
/* Writes so many segments, and returns the milliseconds until all are acknowledged. */
double connection_transfer(struct connection *c, uint32_t segments);
/* Sends in bulk until start-up ends, or the window is 20 BDPs. Returns the window then, in BDPs. */
double connection_start(struct connection *c);

#endif
