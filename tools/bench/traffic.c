// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Real traffic over a veth pair. One thread is both ends, so a figure is the inverse of all the
 * processor time that the transfer takes, and no scheduling gets into it.
 */
#include "traffic.h"
#include "../wire/namespace.h"
#include "bench.h"
#include "contender.h"
#include "series.h"
#include "system.h"

#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#define CLIENT_ADDRESS "192.0.2.1"
#define SERVER_ADDRESS "192.0.2.2"
#define REQUEST_BYTES  200
#define RESPONSE_BYTES 4000

/* The differences are small beside a machine's changes of speed, so turns are short and many. */
#define SAMPLE_NS (20 * NS_PER_MS)

struct connection {
	int client, server;
};

static char payload[1 << 18];

/* Both ends use the algorithm: the server's socket inherits it from the listener. */
static struct connection open_connection(const struct service *service)
{
	struct connection connection = {.client = tcp_socket(service->algorithm, 0)};

	must(connect(connection.client, (const struct sockaddr *)&service->address,
		     sizeof(service->address)),
	     "connect");
	connection.server = must(accept(service->listener, NULL, NULL), "accept");
	return connection;
}

/* MSG_TRUNC discards the data, which leaves the controller a larger share of the work. */
static void transfer(int from, int to, size_t bytes)
{
	while (bytes) {
		long sent = must(send(from, payload, bytes, MSG_DONTWAIT), "send");

		must(recv(to, payload, sent, MSG_TRUNC | MSG_WAITALL), "receive");
		bytes -= sent;
	}
}

static double bulk_gbit_per_s(const struct service *service)
{
	struct connection connection = open_connection(service);
	uint64_t start_ns = now_ns(), elapsed_ns, bytes = 0;

	do {
		transfer(connection.client, connection.server, sizeof(payload));
		bytes += sizeof(payload);
	} while ((elapsed_ns = now_ns() - start_ns) < SAMPLE_NS);
	abort_socket(connection.client);
	close(connection.server);
	return 8.0 * bytes / elapsed_ns;
}

double connections_per_s(const struct service *service)
{
	uint64_t start_ns = now_ns(), elapsed_ns, count = 0;

	do {
		struct connection connection = open_connection(service);

		transfer(connection.client, connection.server, REQUEST_BYTES);
		transfer(connection.server, connection.client, RESPONSE_BYTES);
		close(connection.server);
		close(connection.client);
		count++;
	} while ((elapsed_ns = now_ns() - start_ns) < SAMPLE_NS);
	return 1e9 * count / elapsed_ns;
}

int enter_server_netns(void)
{
	int client_netns = enter_new_netns();

	close(enter_new_netns());
	run_ip("link add server type veth peer name client netns /proc/%d/fd/%d", getpid(),
	       client_netns);
	run_ip("address add " SERVER_ADDRESS "/24 dev server");
	run_ip("link set server up");
	/* Otherwise each sample would inherit the TIME-WAIT sockets of the one before. */
	set_ipv4_sysctl("tcp_max_tw_buckets", "0");
	return client_netns;
}

struct service service_open(const char *algorithm, int port)
{
	struct service service = {algorithm, socket_address(SERVER_ADDRESS, port),
				  tcp_socket(algorithm, 0)};

	must(bind(service.listener, (struct sockaddr *)&service.address, sizeof(service.address)),
	     "bind");
	must(listen(service.listener, 1), "listen");
	return service;
}

void enter_client_netns(int client_netns)
{
	must(namespace_enter(client_netns), "enter a namespace");
	close(client_netns);
	run_ip("address add " CLIENT_ADDRESS "/24 dev client");
	run_ip("link set client up");
}

static void open_services(struct service services[ROLES])
{
	int client_netns = enter_server_netns();

	for (enum role role = 0; role < ROLES; role++)
		if (role == KERNEL || contenders[role].object)
			services[role] = service_open(
				role == KERNEL ? "cubic" : contenders[role].name, 5000 + role);
	enter_client_netns(client_netns);
}

/* Adds a round's median to each contender's results, and its median ratio to the built-in's. */
static void run_round(double (*sample)(const struct service *),
		      const struct service services[ROLES], struct series results[ROLES],
		      struct series ratios[ROLES])
{
	struct series samples[ROLES] = {0};

	/* Every other pass goes backwards. */
	for (int pass = 0; pass < SAMPLES_PER_ROUND; pass++)
		for (int turn = 0; turn < ROLES; turn++) {
			enum role role = pass % 2 ? ROLES - 1 - turn : turn;

			if (services[role].algorithm)
				series_add(&samples[role], sample(&services[role]));
		}
	for (enum role role = 0; role < ROLES; role++) {
		if (!services[role].algorithm)
			continue;
		series_add(&results[role], series_median(samples[role]));
		series_add(&ratios[role],
			   series_median(series_ratio(&samples[role], &samples[KERNEL])));
	}
}

static void compare(const char *label, double (*sample)(const struct service *), int decimals,
		    const struct service services[ROLES], int rounds)
{
	struct series results[ROLES] = {0}, ratios[ROLES] = {0};

	for (int round = 0; round < rounds; round++)
		run_round(sample, services, results, ratios);
	for (enum role role = 0; role < KERNEL; role++) {
		if (!services[role].algorithm)
			continue;
		printf("| %s | %s |", label, contenders[role].label);
		series_print(results[role], decimals);
		series_print(results[KERNEL], decimals);
		series_print(ratios[role], 3);
		putchar('\n');
	}
}

void measure_traffic(int rounds)
{
	struct service services[ROLES] = {0};

	open_services(services);
	puts("\n| traffic | controller | result | built-in cubic | ratio |\n|---|---|--:|--:|--:|");
	compare("bulk, Gbit/s", bulk_gbit_per_s, 2, services, rounds);
	compare("short connections per second", connections_per_s, 0, services, rounds);
	for (enum role role = 0; role < ROLES; role++)
		if (services[role].algorithm)
			close(services[role].listener);
}
