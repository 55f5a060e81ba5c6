/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Requests and replies: a client at the receiver asks, and a server at the sender answers. */
#ifndef LAB_EXCHANGE_H
#define LAB_EXCHANGE_H

#include "../measure/trace.h"
#include "sockets.h"

/* One flow with replies=, at both of its ends. */
struct exchange {
	struct sockets *sockets;
	struct trace *trace;
	int flow;
	double next_s; /* when exchange_advance() is due */

	struct endpoint *client, *server; /* of the current visit */
	int greetings;          /* the replies of a TLS handshake that are still to come */
	int replies;            /* those received, over all visits */
	int request_bytes;      /* what the server has of the request */
	uint64_t awaited_bytes; /* of the reply; 0 between replies */
	double asked_s;
	int departures;
};

/* These return -1 after a message on failure. */

/* Does what is due after a pause or the think time: connects, asks or answers. */
int exchange_advance(struct exchange *exchange, double now_s);

/* Takes a connection that a server has accepted, if it is this flow's. */
bool exchange_claim(struct exchange *exchange, struct endpoint *server);

/* Serves one of its endpoints. Returns 1 if that is a server whose client has left. */
int exchange_serve(struct exchange *exchange, struct endpoint *endpoint, double now_s);

/* Notes that a server has seen its client leave, and returns whether that was the last visit. */
bool exchange_count_departure(struct exchange *exchange);

#endif
