// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Clients of a Redis server, for the client's end of `cubic-lab exec`. They print what they waited
 * with each algorithm that the server's sockets had, and run a command before they last close.
 */
#include "base/monotonic.h"
#include "base/sock_diag.h"

#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define USAGE       "usage: clients [count|visits|replies|kb|pause_ms|checks|one_host=N]... -- COMMAND"
#define PORT        6379
#define FIRST_PEER  "10.11.128.1"
#define MAX_CLIENTS 1000

/* Each client opens `visits` connections in turn, and pauses 1 to 2 `pause_ms` between replies. */
enum {
	COUNT,
	VISITS,
	REPLIES,
	KB,
	PAUSE_MS,
	CHECKS,
	ONE_HOST,
	SETTINGS
};
static const char *const keys[SETTINGS] = {"count",    "visits", "replies", "kb",
					   "pause_ms", "checks", "one_host"};
static long settings[SETTINGS] = {20, 1, 3, 200, 1000};

struct client {
	pthread_t thread;
	int fd;
	unsigned int seed;
	struct sockaddr_in address;
	char algorithm[CUBIC_NAME_SIZE];
};

static struct {
	char algorithm[CUBIC_NAME_SIZE];
	__u64 replies, waited_us;
} results[TRIAL_MAX_ARMS + 1];

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* for those, and for the next */
static int server_diag;
static struct sockaddr_in server = {.sin_family = AF_INET};
static struct failure failure;

static long checked(long result, const char *action)
{
	if (result < 0)
		err(1, "cannot %s", action);
	return result;
}

static void dial(struct client *client)
{
	struct sockaddr *own = (struct sockaddr *)&client->address;
	socklen_t size = sizeof(client->address);

	client->fd = checked(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), "open a socket");
	client->address.sin_family = AF_INET;
	client->address.sin_port = 0;
	checked(setsockopt(client->fd, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){.tv_sec = 120},
			   sizeof(struct timeval)),
		"set a timeout");
	checked(bind(client->fd, own, size) ?: getsockname(client->fd, own, &size), "bind");
	checked(connect(client->fd, (struct sockaddr *)&server, sizeof(server)), "connect");
}

static void ask(int fd, const char *request, long reply_bytes)
{
	checked(send(fd, request, strlen(request), MSG_NOSIGNAL), "send a request");
	if (checked(recv(fd, NULL, reply_bytes, MSG_TRUNC | MSG_WAITALL), "get a reply") <
	    reply_bytes)
		errx(1, "a reply was cut short");
}

static int note_algorithm(void *context, const struct diag_socket *socket)
{
	struct client *client = context;

	if (!memcmp(socket->dst + 12, &client->address.sin_addr, 4))
		memcpy(client->algorithm, socket->algorithm, CUBIC_NAME_SIZE);
	return 0;
}

static void record(struct client *client, __u64 waited_us)
{
	struct selector port = {.port = ntohs(client->address.sin_port)};
	struct diag_query query = {&port, .visit = note_algorithm, .context = client};
	int i = 0;

	pthread_mutex_lock(&lock);
	if (sock_diag_walk(server_diag, &query, &failure))
		errx(1, "%s", failure.text);
	while (i < TRIAL_MAX_ARMS && results[i].replies &&
	       strcmp(results[i].algorithm, client->algorithm) != 0)
		i++;
	memcpy(results[i].algorithm, client->algorithm, CUBIC_NAME_SIZE);
	results[i].replies++;
	results[i].waited_us += waited_us;
	pthread_mutex_unlock(&lock);
}

static void *fetch(void *context)
{
	long bytes = settings[KB] * 1000, pause_us = settings[PAUSE_MS] * 1000;
	struct client *client = context;

	for (long i = 0; i < settings[VISITS] * settings[REPLIES]; i++) {
		__u64 asked_us;

		usleep((i ? pause_us : 0) + rand_r(&client->seed) % (pause_us + 1));
		if (i && i % settings[REPLIES] == 0) {
			close(client->fd);
			dial(client);
		}
		asked_us = monotonic_us();
		ask(client->fd, "GET reply\r\n", snprintf(NULL, 0, "$%ld\r\n\r\n", bytes) + bytes);
		record(client, monotonic_us() - asked_us);
	}
	return NULL;
}

/* Health checks, one after another, until the process ends. */
static void *check(void *context)
{
	for (struct client *client = context;; close(client->fd)) {
		dial(client);
		ask(client->fd, "PING\r\n", sizeof("+PONG\r\n") - 1);
	}
	return NULL;
}

static char **read_settings(char **words)
{
	for (; *words && strcmp(*words, "--") != 0; words++) {
		char *value = *words, *key = strsep(&value, "="), *end = "?";
		int i = 0;

		while (i < SETTINGS && strcmp(key, keys[i]) != 0)
			i++;
		if (i < SETTINGS && value && *value)
			settings[i] = strtol(value, &end, 10);
		if (*end || settings[i] < (i < PAUSE_MS) || settings[i] > 100000)
			errx(2, USAGE);
	}
	if (!*words || !words[1] || settings[COUNT] + settings[CHECKS] > MAX_CLIENTS)
		errx(2, USAGE);
	return words + 1;
}

static void find_server(void)
{
	int own = checked(open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC), "find our namespace");
	int other = open(getenv("CUBIC_LAB_NETNS") ?: "", O_RDONLY | O_CLOEXEC);

	if (!inet_aton(getenv("CUBIC_LAB_SERVER") ?: "", &server.sin_addr))
		errx(2, "run this as the client of cubic-lab exec");
	server.sin_port = htons(PORT);
	checked(setns(other, CLONE_NEWNET), "enter the server's namespace");
	server_diag = checked(sock_diag_open(&failure), "ask for the server's sockets");
	checked(setns(own, CLONE_NEWNET), "return to our namespace");
	close(own);
	close(other);
}

int main(int argc, char **argv)
{
	static struct client clients[MAX_CLIENTS];
	char **command = read_settings(argv + (argc > 0)), request[64];
	long bytes = settings[KB] * 1000;
	int status;
	pid_t child;

	find_server();
	for (int i = 0; i < settings[COUNT]; i++) {
		clients[i].seed = getpid() * MAX_CLIENTS + i;
		clients[i].address.sin_addr.s_addr =
			htonl(inet_network(FIRST_PEER) + (settings[ONE_HOST] ? 0 : i));
		dial(&clients[i]);
	}
	snprintf(request, sizeof(request), "SETRANGE reply %ld x\r\n", bytes - 1);
	ask(clients[0].fd, request, snprintf(NULL, 0, ":%ld\r\n", bytes));
	for (int i = 0; i < settings[COUNT] + settings[CHECKS]; i++)
		if (pthread_create(&clients[i].thread, NULL, i < settings[COUNT] ? fetch : check,
				   &clients[i]))
			errx(1, "cannot start a thread");
	for (int i = 0; i < settings[COUNT]; i++)
		pthread_join(clients[i].thread, NULL);
	for (int i = 0; i <= TRIAL_MAX_ARMS && results[i].replies; i++)
		fprintf(stderr,
			"With %s the clients waited %.1f ms for a reply, the mean of %llu.\n",
			results[i].algorithm, results[i].waited_us / 1000.0 / results[i].replies,
			results[i].replies);
	/* The server has yet to hear the last acknowledgements. */
	sleep(1);
	if (posix_spawnp(&child, *command, NULL, NULL, command, environ) ||
	    waitpid(child, &status, 0) < 0)
		errx(1, "cannot run %s", *command);
	return status != 0;
}
