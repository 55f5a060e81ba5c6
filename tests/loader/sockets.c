// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Loopback connections for the tests. NAME is an algorithm, or "-" to choose none. They are
 * on 127.0.0.1, or on the local address in the variable ADDRESS.
 *
 *   transfer NAME [mptcp]  prints "ready ALGORITHM PORT", sends until SIGTERM, compares checksums
 *   hold NAME COUNT        prints "ready" once that many are open, with NAME at the client's end;
 *                          at SIGUSR1 each sends two bytes
 *   replies NAME COUNT     prints "ready" once the server has sent that many of 100,000 bytes
 *   serve NAME PORT        accepts connections, and neither reads nor closes them
 *   churn NAME COUNT       opens and closes that many, in every way
 *   gap NAME               prints "ready", and at SIGTERM the longest time in us without the name
 */
#include <err.h>
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>

#define CHUNK_BYTES    32768
#define CHUNK_PAUSE_US 8000
#define POLL_US        100000
#define LIFETIME_S     3600

#define TRY(call) checked(call, #call)

static volatile sig_atomic_t stopping, prodded;
static struct addrinfo *place; /* once there is a listener, with its port */
static int protocol = IPPROTO_TCP;

static int checked(long result, const char *call)
{
	if (result < 0)
		err(1, "%s", call);
	return (int)result;
}

static void on_signal(int number)
{
	*(number == SIGTERM ? &stopping : &prodded) = true;
}

static int choose(int fd, const char *name)
{
	return strcmp(name, "-") ? setsockopt(fd, SOL_TCP, TCP_CONGESTION, name, strlen(name)) : 0;
}

static int new_socket(const char *name)
{
	int fd = TRY(socket(place->ai_family, SOCK_STREAM, protocol));

	TRY(choose(fd, name));
	return fd;
}

static int new_listener(const char *name)
{
	int fd = new_socket(name);

	TRY(bind(fd, place->ai_addr, place->ai_addrlen));
	TRY(getsockname(fd, place->ai_addr, &place->ai_addrlen));
	TRY(listen(fd, 16));
	return fd;
}

/* Returns the server's end. */
static int join(int client, int listener)
{
	TRY(connect(client, place->ai_addr, place->ai_addrlen));
	return TRY(accept(listener, NULL, NULL));
}

static void reset(int fd)
{
	const struct linger at_once = {1, 0};

	TRY(setsockopt(fd, SOL_SOCKET, SO_LINGER, &at_once, sizeof(at_once)));
	close(fd);
}

static void transfer(const char *name)
{
	int listener = new_listener(name), client = new_socket(name),
	    server = join(client, listener);
	unsigned long sent_crc = 0, received_crc = 0, sent = 0, received = 0;
	static unsigned char out[CHUNK_BYTES], in[4 * CHUNK_BYTES];
	char algorithm[17] = "";
	socklen_t size = sizeof(algorithm) - 1;
	ssize_t count;

	TRY(getsockopt(client, SOL_TCP, TCP_CONGESTION, algorithm, &size));
	/* The port has the same place in both families. */
	printf("ready %s %u\n", algorithm, ntohs(((struct sockaddr_in *)place->ai_addr)->sin_port));
	do {
		for (size_t i = 0; i < sizeof(out); i += 61)
			out[i] = random();
		count = send(client, out, sizeof(out), MSG_DONTWAIT);
		if (count > 0 || errno != EAGAIN) {
			sent += TRY(count);
			sent_crc = crc32(sent_crc, out, count);
		}
		usleep(CHUNK_PAUSE_US);
		count = recv(server, in, sizeof(in), MSG_DONTWAIT);
		if (count > 0 || errno != EAGAIN) {
			received += TRY(count);
			received_crc = crc32(received_crc, in, count);
		}
	} while (!stopping);
	TRY(shutdown(client, SHUT_WR));
	while ((count = TRY(read(server, in, sizeof(in))))) {
		received += count;
		received_crc = crc32(received_crc, in, count);
	}
	if (!sent || sent != received || sent_crc != received_crc)
		errx(1, "sent %lu bytes with CRC %lx, got %lu with %lx", sent, sent_crc, received,
		     received_crc);
	printf("intact %lu\n", received);
}

static void hold(const char *name, long count)
{
	int listener = new_listener("reno"), *clients = calloc(count, sizeof(*clients));
	struct rlimit files;

	TRY(getrlimit(RLIMIT_NOFILE, &files));
	files.rlim_cur = files.rlim_max;
	TRY(setrlimit(RLIMIT_NOFILE, &files));
	if (!clients)
		err(1, "calloc");
	for (long i = 0; i < count; i++) {
		clients[i] = new_socket(name);
		join(clients[i], listener);
	}
	signal(SIGUSR1, on_signal);
	puts("ready");
	while (!stopping) {
		usleep(POLL_US);
		if (!prodded)
			continue;
		prodded = false;
		for (long i = 0; i < count; i++)
			TRY(write(clients[i], "hi", 2));
	}
	while (count--)
		reset(clients[count]);
	free(clients);
}

static void replies(const char *name, long count)
{
	int listener = new_listener(name), client = new_socket("reno"),
	    server = join(client, listener);
	static char reply[100000];

	while (count--) {
		TRY(write(client, "?", 1));
		TRY(read(server, reply, 1));
		for (size_t sent = 0, received = 0; received < sizeof(reply);) {
			ssize_t size = send(server, reply, sizeof(reply) - sent, MSG_DONTWAIT);

			sent += size < 0 && errno == EAGAIN ? 0 : TRY(size);
			received += TRY(read(client, reply, sizeof(reply)));
		}
		/* On a short path a flow's RTT is counted only every 10 ms. */
		usleep(5000);
	}
	puts("ready");
	while (!stopping)
		usleep(POLL_US);
}

static void serve(const char *name)
{
	int listener = new_listener(name);

	signal(SIGTERM, SIG_DFL);
	for (;;)
		TRY(accept(listener, NULL, NULL));
}

enum ending {
	NEVER_CONNECTED,
	CLIENT_CLOSES,
	SERVER_CLOSES,
	CLIENT_RESETS,
	SERVER_RESETS,
	REUSED,
	SWITCHED_AWAY,
	SWITCHED_BACK,
	ENDINGS,
};

static void one_connection(const char *name, int listener, enum ending ending)
{
	const struct sockaddr nowhere = {AF_UNSPEC, {0}};
	int client = new_socket(name), server;
	char byte = 0;

	if (ending == NEVER_CONNECTED) {
		close(client);
		return;
	}
	server = join(client, listener);
	TRY(write(client, &byte, 1));
	TRY(read(server, &byte, 1));
	if (ending == REUSED) {
		TRY(connect(client, &nowhere, sizeof(nowhere)));
		close(server);
		server = join(client, listener);
	}
	if (ending >= SWITCHED_AWAY)
		TRY(choose(client, "reno"));
	if (ending == SWITCHED_BACK)
		TRY(choose(client, name));

	if (ending == CLIENT_CLOSES || ending == SERVER_CLOSES)
		close(ending == CLIENT_CLOSES ? client : server);
	else
		reset(ending == SERVER_RESETS ? server : client);
	close(ending == SERVER_CLOSES || ending == SERVER_RESETS ? client : server);
}

static void churn(const char *name, long count)
{
	int listener = new_listener(name);

	for (long i = 0; i < count; i++)
		one_connection(name, listener, i % ENDINGS);
}

static long now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static void gap(const char *name)
{
	long missing_since = 0, longest = 0;
	int fd = new_socket(name);

	/* As root, each miss would wait for modprobe. */
	TRY(setuid(65534));
	puts("ready");
	while (!stopping) {
		long now = now_us();

		if (missing_since && now - missing_since > longest)
			longest = now - missing_since;
		missing_since = choose(fd, name) ? missing_since ?: now : 0;
	}
	printf("%ld\n", longest);
}

int main(int argc, char **argv)
{
	const struct addrinfo numeric = {.ai_flags = AI_NUMERICHOST};
	const char *mode = argc > 2 ? argv[1] : "";

	if (getaddrinfo(getenv("ADDRESS") ?: "127.0.0.1", strcmp(mode, "serve") ? NULL : argv[3],
			&numeric, &place))
		errx(2, "ADDRESS is not an address");
	setlinebuf(stdout);
	signal(SIGTERM, on_signal);
	alarm(LIFETIME_S);
	if (argc == 4 && !strcmp(argv[3], "mptcp"))
		protocol = IPPROTO_MPTCP;
	if (!strcmp(mode, "transfer"))
		transfer(argv[2]);
	else if (!strcmp(mode, "hold") && argc == 4)
		hold(argv[2], strtol(argv[3], NULL, 10));
	else if (!strcmp(mode, "replies") && argc == 4)
		replies(argv[2], strtol(argv[3], NULL, 10));
	else if (!strcmp(mode, "serve"))
		serve(argv[2]);
	else if (!strcmp(mode, "churn") && argc == 4)
		churn(argv[2], strtol(argv[3], NULL, 10));
	else if (!strcmp(mode, "gap"))
		gap(argv[2]);
	else
		errx(2, "usage: sockets transfer|hold|replies|serve|churn|gap NAME [ARGUMENT]");
	return 0;
}
