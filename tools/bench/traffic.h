/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Short connections between two namespaces that a veth pair links. */
#ifndef BENCH_TRAFFIC_H
#define BENCH_TRAFFIC_H

#include <netinet/in.h>

#define SAMPLES_PER_ROUND 24

struct service {
	const char *algorithm; /* what both ends choose; NULL for no choice */
	struct sockaddr_in address;
	int listener;
};

/* Makes both namespaces and enters the server's. Returns the client's. */
int enter_server_netns(void);

/* Listens in the server's namespace. */
struct service service_open(const char *algorithm, int port);

/* Moves on to the client's namespace, and closes the descriptor. */
void enter_client_netns(int client_netns);

/* One sample. */
double connections_per_s(const struct service *service);

#endif
