// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "exchange.h"

#include <errno.h>
#include <math.h>

#define REQUEST_BYTES 200

/* A certificate, and then the end of the handshake. They are taken from the back. */
static const int greeting_bytes[] = {300, 4096};

static const struct group *group_of(const struct exchange *exchange)
{
	return exchange->trace->flows[exchange->flow].group;
}

bool exchange_count_departure(struct exchange *exchange)
{
	return ++exchange->departures == group_of(exchange)->visits;
}

static int ask(struct exchange *exchange, double now_s)
{
	static const char request[REQUEST_BYTES];

	exchange->asked_s = now_s;
	exchange->awaited_bytes =
		exchange->greetings
			? (uint64_t)greeting_bytes[exchange->greetings - 1]
			: (uint64_t)group_reply_bytes(group_of(exchange), exchange->replies);
	if (send(exchange->client->fd, request, sizeof(request), MSG_NOSIGNAL) != sizeof(request))
		return lab_errno("cannot send a request");
	return 0;
}

static int answer(struct exchange *exchange)
{
	return sockets_write(exchange->sockets, exchange->server, exchange->awaited_bytes);
}

int exchange_advance(struct exchange *exchange, double now_s)
{
	const struct group *group = group_of(exchange);

	exchange->next_s = INFINITY;
	if (exchange->client)
		return exchange->awaited_bytes ? answer(exchange) : ask(exchange, now_s);
	exchange->greetings = group->tls ? LENGTH(greeting_bytes) : 0;
	exchange->client = sockets_connect(exchange->sockets, group, "reno");
	if (!exchange->client)
		return -1;
	exchange->client->flow = exchange->flow;
	return 0;
}

bool exchange_claim(struct exchange *exchange, struct endpoint *server)
{
	if (!exchange->client || exchange->client->group != server->group ||
	    exchange->client->opener.sin_port != server->opener.sin_port ||
	    exchange->client->opener.sin_addr.s_addr != server->opener.sin_addr.s_addr)
		return false;
	exchange->server = server;
	server->flow = exchange->flow;
	return true;
}

static int finish_reply(struct exchange *exchange, double now_s)
{
	if (exchange->greetings) {
		exchange->greetings--;
		return ask(exchange, now_s);
	}
	trace_add_transfer(exchange->trace, exchange->flow, exchange->asked_s, now_s);
	if (++exchange->replies % group_of(exchange)->reply_count == 0) {
		sockets_release(exchange->client);
		exchange->client = exchange->server = NULL;
	}
	if (exchange->replies < group_of(exchange)->visits * group_of(exchange)->reply_count)
		exchange->next_s = now_s + group_of(exchange)->pause_s;
	return 0;
}

static int serve_client(struct exchange *exchange, double now_s)
{
	struct endpoint *client = exchange->client;
	ssize_t size;

	if (!client->established) {
		client->established = true;
		return sockets_write(exchange->sockets, client, 0) ? -1 : ask(exchange, now_s);
	}
	size = sockets_read(client);
	if (size < 0 && errno == EAGAIN)
		return 0;
	if (size <= 0)
		return lab_error("a connection broke before its reply was complete");
	exchange->awaited_bytes -= size;
	return exchange->awaited_bytes ? 0 : finish_reply(exchange, now_s);
}

static int serve_server(struct exchange *exchange, struct endpoint *server, double now_s)
{
	ssize_t size = sockets_read(server);

	if (size < 0)
		return errno == EAGAIN ? sockets_write(exchange->sockets, server, 0)
				       : lab_errno("a connection broke");
	if (!size)
		return 1;
	exchange->request_bytes += (int)size;
	if (exchange->request_bytes < REQUEST_BYTES)
		return 0;
	exchange->request_bytes = 0;
	if (exchange->greetings || group_of(exchange)->think_s == 0)
		return answer(exchange);
	exchange->next_s = now_s + group_of(exchange)->think_s;
	return 0;
}

int exchange_serve(struct exchange *exchange, struct endpoint *endpoint, double now_s)
{
	return endpoint->role == ASKING ? serve_client(exchange, now_s)
					: serve_server(exchange, endpoint, now_s);
}
