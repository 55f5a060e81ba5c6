// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Request-and-reply traffic over an emulated path between two namespaces, which end with this
 * process. No socket chooses an algorithm, so a trial can. It prints what the clients waited.
 */
#include "../wire/namespace.h"
#include "../wire/tun.h"
#include "../wire/wire.h"
#include "abi/rule_maps.h"
#include "base/monotonic.h"

#include <arpa/inet.h>
#include <err.h>
#include <net/if.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define SERVER_ADDRESS "192.0.2.1"
#define FIRST_CLIENT   "192.0.2.128"
#define RATE_MBIT      200
#define RTT_MS         60
#define QUEUE_PACKETS  1000
#define CLIENTS        32
#define REQUEST_BYTES  200
#define REPLY_KB       150
#define REPLIES        3 /* on each connection */
#define PAUSE_MS       1000
#define PATIENCE_US    (60 * 1000000ULL)
#define LINGER_US      (5000ULL * RTT_MS)

/* A client that keeps coming back. A listener of its own tells which server socket is its. */
struct exchange {
	int listener, client, server; /* -1 where there is none */
	struct sockaddr_in address, client_address;
	int replies;
	__u64 due_us;   /* of the next request */
	__u64 asked_us; /* 0 until the request is sent */
	long unsent, unreceived;
	char algorithm[ALGORITHM_SIZE];
};

static struct {
	char algorithm[ALGORITHM_SIZE];
	__u64 replies, waited_us;
} results[TRIAL_MAX_ARMS + 1];

static char data[REPLY_KB * 1024];

static long checked(long result, const char *action)
{
	if (result < 0)
		err(1, "cannot %s", action);
	return result;
}

static in_addr_t nth_address(const char *first, int n)
{
	return htonl(inet_network(first) + n);
}

/* Moves into a new namespace with `count` addresses, and returns its end of the path. */
static int enter_host(const char *first, int count)
{
	int namespace = checked(namespace_create(), "make a network namespace");
	int tun = checked(tun_create(), "make a TUN device");
	struct netlink netlink;

	checked(namespace_sysctl(namespace, "ipv4/tcp_no_metrics_save", "1"), "set a sysctl");
	checked(netlink_open(&netlink, NETLINK_ROUTE), "open a netlink socket");
	for (int n = 0; n < count; n++)
		checked(link_add_address(&netlink, (int)if_nametoindex(TUN_NAME),
					 nth_address(first, n)),
			"add an address");
	netlink_close(&netlink);
	close(namespace);
	return tun;
}

static int new_socket(void)
{
	return checked(socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0), "open a socket");
}

static void open_listener(struct exchange *exchange, int n)
{
	*exchange = (struct exchange){.listener = new_socket(), .client = -1, .server = -1};
	/* Clients that asked in step would queue behind each other. */
	exchange->due_us = monotonic_us() + n * 2000ULL * PAUSE_MS / CLIENTS;
	exchange->address.sin_family = AF_INET;
	exchange->address.sin_port = htons(8000 + n);
	exchange->client_address.sin_family = AF_INET;
	exchange->client_address.sin_addr.s_addr = nth_address(FIRST_CLIENT, n);
	exchange->address.sin_addr.s_addr = inet_addr(SERVER_ADDRESS);
	checked(bind(exchange->listener, (struct sockaddr *)&exchange->address,
		     sizeof(exchange->address)),
		"bind");
	/* If we are killed, no server socket may linger and keep its algorithm loaded. */
	checked(setsockopt(exchange->listener, SOL_SOCKET, SO_LINGER,
			   &(struct linger){.l_onoff = 1}, sizeof(struct linger)),
		"set a socket option");
	checked(listen(exchange->listener, 4), "listen");
}

static void begin(struct exchange *exchange)
{
	exchange->client = new_socket();
	exchange->replies = 0;
	checked(bind(exchange->client, (struct sockaddr *)&exchange->client_address,
		     sizeof(exchange->client_address)),
		"bind");
	/* It is in progress. One that fails is never answered, which runs out our patience. */
	(void)connect(exchange->client, (struct sockaddr *)&exchange->address,
		      sizeof(exchange->address));
}

static void serve(struct exchange *exchange)
{
	ssize_t bytes;

	if (exchange->server < 0)
		exchange->server = accept4(exchange->listener, NULL, NULL, SOCK_NONBLOCK);
	if (exchange->server < 0)
		return;
	bytes = recv(exchange->server, data, REQUEST_BYTES, 0);
	if (!bytes) {
		close(exchange->server);
		exchange->server = -1;
		return;
	}
	if (bytes > 0) {
		exchange->unsent = sizeof(data);
		getsockopt(exchange->server, IPPROTO_TCP, TCP_CONGESTION, exchange->algorithm,
			   &(socklen_t){ALGORITHM_SIZE});
	}
	bytes = exchange->unsent ? send(exchange->server, data, exchange->unsent, MSG_NOSIGNAL) : 0;
	exchange->unsent -= bytes > 0 ? bytes : 0;
}

static void record(const struct exchange *exchange)
{
	int i = 0;

	while (i < TRIAL_MAX_ARMS && results[i].replies &&
	       strcmp(results[i].algorithm, exchange->algorithm) != 0)
		i++;
	memcpy(results[i].algorithm, exchange->algorithm, ALGORITHM_SIZE);
	results[i].replies++;
	results[i].waited_us += monotonic_us() - exchange->asked_us;
}

/* Returns whether the last reply is complete. */
static bool ask(struct exchange *exchange)
{
	ssize_t bytes;

	if (!exchange->asked_us) {
		if (monotonic_us() < exchange->due_us ||
		    send(exchange->client, data, REQUEST_BYTES, MSG_NOSIGNAL) < 0)
			return false;
		exchange->asked_us = monotonic_us();
		exchange->unreceived = sizeof(data);
	}
	bytes = recv(exchange->client, data, sizeof(data), MSG_TRUNC);
	exchange->unreceived -= bytes > 0 ? bytes : 0;
	if (exchange->unreceived)
		return false;
	record(exchange);
	exchange->asked_us = 0;
	if (++exchange->replies < REPLIES) {
		exchange->due_us = monotonic_us() + PAUSE_MS * 1000;
		return false;
	}
	close(exchange->client);
	exchange->client = -1;
	return true;
}

/* Carries packets both ways, after waiting up to a millisecond for one. */
static void carry(struct wire wires[2], const int tuns[2])
{
	struct pollfd ends[] = {{tuns[0], POLLIN, 0}, {tuns[1], POLLIN, 0}};
	__u64 now_us = monotonic_us(), until_us = now_us + 1000;

	for (int i = 0; i < 2; i++)
		until_us = wire_due_us(&wires[i]) < until_us ? wire_due_us(&wires[i]) : until_us;
	if (until_us > now_us)
		ppoll(ends, 2, &(struct timespec){.tv_nsec = (until_us - now_us) * 1000}, NULL);
	for (int i = 0; i < 2; i++) {
		wire_receive(&wires[i], tuns[i], monotonic_us());
		while (wire_deliver(&wires[i], tuns[!i], monotonic_us()))
			wire_receive(&wires[!i], tuns[!i], monotonic_us());
	}
}

static void run(struct exchange exchanges[CLIENTS], const int tuns[2], long count)
{
	struct wire wires[2] = {{.delay_us = RTT_MS * 500}, {.delay_us = RTT_MS * 500}};
	__u64 progress_us = monotonic_us();
	long begun = 0, done = 0;

	wires[0].packet_us = wire_packet_us(RATE_MBIT * 1e6);
	wires[0].queue = QUEUE_PACKETS;
	/* The last connections need the path a little longer, to close. */
	while (done < count || monotonic_us() < progress_us + LINGER_US) {
		if (monotonic_us() > progress_us + PATIENCE_US)
			errx(1, "no reply has come for a minute");
		carry(wires, tuns);
		for (struct exchange *at = exchanges; at < exchanges + CLIENTS; at++) {
			serve(at);
			if (at->client < 0 && begun < count) {
				begin(at);
				begun++;
			} else if (at->client >= 0 && ask(at)) {
				progress_us = monotonic_us();
				done++;
			}
		}
	}
}

int main(int argc, char **argv)
{
	struct exchange exchanges[CLIENTS];
	char *end = "";
	long count = argc == 2 ? strtol(argv[1], &end, 10) : 0;
	int tuns[2];

	if (count < 1 || *end)
		errx(2, "usage: requests CONNECTIONS");
	printf("%d clients make %ld connections over %d Mbit/s and %d ms.\n"
	       "On each they fetch %d replies of %d KB, with pauses of %d ms.\n",
	       CLIENTS, count, RATE_MBIT, RTT_MS, REPLIES, REPLY_KB, PAUSE_MS);
	fflush(stdout);
	/* The path is this process, so on a busy machine it must not wait for a processor. */
	setpriority(PRIO_PROCESS, 0, PRIO_MIN);
	tuns[0] = enter_host(SERVER_ADDRESS, 1);
	for (int i = 0; i < CLIENTS; i++)
		open_listener(&exchanges[i], i);
	tuns[1] = enter_host(FIRST_CLIENT, CLIENTS);
	run(exchanges, tuns, count);
	for (int i = 0; i <= TRIAL_MAX_ARMS && results[i].replies; i++)
		printf("With %s they waited %.1f ms for a reply, the mean of %llu.\n",
		       results[i].algorithm, results[i].waited_us / 1000.0 / results[i].replies,
		       results[i].replies);
	return 0;
}
