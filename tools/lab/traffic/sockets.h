/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The sockets of a run, at both ends, watched by one epoll. No data is copied. */
#ifndef LAB_SOCKETS_H
#define LAB_SOCKETS_H

#include <sys/queue.h>

#include "../path/network.h"

enum role {
	LISTENING,
	SENDING,   /* a one-way flow connects from the sender */
	RECEIVING, /* and is accepted at the receiver */
	ASKING,    /* a flow with replies connects from the receiver */
	ANSWERING, /* and is accepted at the sender */
};

struct endpoint {
	LIST_ENTRY(endpoint) link;
	int fd;
	enum role role;
	const struct group *group;
	struct sockaddr_in opener; /* the end that connected */
	int flow;
	double opened_s;
	uint64_t unwritten_bytes;
	bool wants_room; /* epoll reports it when it can be written to */
	bool established;
	bool paused;
	uint64_t first_seq;
};

struct sockets {
	LIST_HEAD(, endpoint) senders, others; /* `senders` are the ones that are measured */
	const struct network *network;
	int epoll;
	int zeros;         /* the file that senders send */
	int backlog_bytes; /* how much a one-way flow writes ahead */
	int peers;         /* how many new ones have been connected to */
};

/* These print a message and return -1 or NULL on failure. */

/* Call sockets_close() whether or not it works. */
int sockets_open(struct sockets *sockets, const struct network *network);
void sockets_close(struct sockets *sockets);

/* Listens for a group's flows, and opens one of them, with the kernel's algorithm `cc`. */
int sockets_listen(struct sockets *sockets, const struct group *group, const char *cc);
struct endpoint *sockets_connect(struct sockets *sockets, const struct group *group,
				 const char *cc);

/* Waits up to `timeout_s` for an endpoint to be ready. `ready` is NULL if none is. */
int sockets_wait(struct sockets *sockets, double timeout_s, struct endpoint **ready,
		 bool *readable);

/* Accepts a connection. `accepted` is NULL if it has gone again. */
int sockets_accept(struct sockets *sockets, const struct endpoint *listener,
		   struct endpoint **accepted);

/* Adds to what an endpoint has to write, writes some, and has it watched for room for the rest. */
int sockets_write(struct sockets *sockets, struct endpoint *endpoint, uint64_t more_bytes);

/* Discards what has arrived. Returns as recv() does, with no message. */
ssize_t sockets_read(const struct endpoint *endpoint);

/* These free an endpoint. The first closes its connection in good order, the second resets it. */
void sockets_release(struct endpoint *endpoint);
void sockets_abort(struct endpoint *endpoint);

#endif
