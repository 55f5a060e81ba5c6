/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Connections with both ends in this process. A failure fails the test. */
#ifndef TEST_LINK_H
#define TEST_LINK_H

#include <stddef.h>

struct link {
	int client, server;
};

/* A socket for this address, with `algorithm` unless that is NULL. */
int socket_for(const char *address, const char *algorithm);
int listen_on(const char *address, int port, const char *algorithm);

/* Connects `client` to an address and a port, and accepts the connection. */
struct link join(int client, const char *address, int port, int listener);

/* Sends so many bytes, and receives them at the other end. */
void transfer(int from, int to, size_t bytes);

/* The server closes first. Both ends are closed in the kernel too when this returns. */
void part(struct link link);

/* Closes a socket with a reset. */
void reset(int fd);

/* Waits until all that a socket has sent is acknowledged. */
void await_acks(int fd);

struct algorithm {
	char text[16];
};

struct algorithm algorithm_of(int fd);

#endif
