// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "server.h"
#include "respond.h"
#include "routes.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_CONNECTIONS  64
#define MAX_HEADER_BYTES 32768
#define IDLE_TIMEOUT_S   10
#define API_PREFIX       "/api/"

#define TEXT_OF(number) #number
#define TEXT(number)    TEXT_OF(number)

/* A request from its headers to its answer: a route's, or else a file's. */
struct exchange {
	const struct route *route;
	const struct asset *asset;
	struct request request;
};

static const char *header(struct MHD_Connection *connection, const char *name)
{
	return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

static bool authorized(const struct server *server, struct MHD_Connection *connection)
{
	const char *given =
		bearer_of(header(connection, MHD_HTTP_HEADER_AUTHORIZATION))
			?: MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, "token");

	return token_matches(&server->token, given);
}

/* Judges a request by its headers, so that a refusal never waits for a body. */
static enum MHD_Result admit(const struct server *server, struct MHD_Connection *connection,
			     const char *url, const char *method, struct exchange **exchange)
{
	const char *host = header(connection, MHD_HTTP_HEADER_HOST);
	const char *length = header(connection, MHD_HTTP_HEADER_CONTENT_LENGTH);
	bool api = !strncmp(url, API_PREFIX, strlen(API_PREFIX));
	const struct route *route = api ? route_find(url + strlen(API_PREFIX)) : NULL;
	const struct asset *asset = api ? NULL : asset_find(url);
	const char *allowed = route ? route->method : MHD_HTTP_METHOD_GET;

	if (!host_allowed(host))
		return respond_error(connection, MHD_HTTP_FORBIDDEN,
				     "Host must be 127.0.0.1, localhost or [::1]", NO_HEADER);
	if (!origin_allowed(header(connection, "Origin"), host))
		return respond_error(connection, MHD_HTTP_FORBIDDEN,
				     "Origin must be this server's own", NO_HEADER);
	if (api && !authorized(server, connection))
		return respond_error(
			connection, MHD_HTTP_UNAUTHORIZED,
			"send the token from the printed URL as 'Authorization: Bearer TOKEN'",
			(struct header){MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer"});
	if (!route && !asset)
		return respond_error(connection, MHD_HTTP_NOT_FOUND, "no such path", NO_HEADER);
	if (strcmp(strcmp(method, MHD_HTTP_METHOD_HEAD) != 0 ? method : MHD_HTTP_METHOD_GET,
		   allowed) != 0)
		return respond_error(connection, MHD_HTTP_METHOD_NOT_ALLOWED,
				     "this path takes only the method in Allow",
				     (struct header){MHD_HTTP_HEADER_ALLOW, allowed});
	if (header(connection, MHD_HTTP_HEADER_TRANSFER_ENCODING))
		return respond_error(connection, MHD_HTTP_LENGTH_REQUIRED,
				     "send the body whole, with Content-Length", NO_HEADER);
	if (length && strtoull(length, NULL, 10) > MAX_BODY_BYTES)
		return respond_error(connection, MHD_HTTP_CONTENT_TOO_LARGE,
				     "the body is over " TEXT(MAX_BODY_BYTES) " bytes", NO_HEADER);

	*exchange = calloc(1, sizeof(**exchange));
	if (!*exchange)
		return MHD_NO;
	(*exchange)->route = route;
	(*exchange)->asset = asset;
	(*exchange)->request.connection = connection;
	(*exchange)->request.scope = &server->scope;
	return MHD_YES;
}

/* Called with the headers, then with each piece of the body, then once more. */
static enum MHD_Result handle(void *server, struct MHD_Connection *connection, const char *url,
			      const char *method, const char *version, const char *data,
			      size_t *data_size, void **state)
{
	struct exchange *exchange = *state;
	struct request *request;

	(void)version;
	if (!exchange) {
		enum MHD_Result result = admit(server, connection, url, method, &exchange);

		*state = exchange;
		return result;
	}
	request = &exchange->request;
	if (*data_size) {
		if (*data_size > MAX_BODY_BYTES - request->body_size)
			return MHD_NO;
		memcpy(request->body + request->body_size, data, *data_size);
		request->body_size += *data_size;
		*data_size = 0;
		return MHD_YES;
	}
	if (exchange->asset)
		return respond_asset(connection, exchange->asset);
	request->name = url + strlen(API_PREFIX) + strlen(exchange->route->path);
	return route_answer(exchange->route, request);
}

static void finish(void *context, struct MHD_Connection *connection, void **state,
		   enum MHD_RequestTerminationCode why)
{
	(void)context;
	(void)connection;
	(void)why;
	free(*state);
	*state = NULL;
}

/* Decodes a URL. A %00 would hide what follows it, so it becomes a character that nothing has. */
static size_t unescape(void *context, struct MHD_Connection *connection, char *text)
{
	size_t size = MHD_http_unescape(text);

	(void)context;
	(void)connection;
	for (size_t i = 0; i < size; i++)
		if (!text[i])
			text[i] = '?';
	return size;
}

/* Our own socket, since libmicrohttpd does not say why it could not listen. */
static int listen_on_loopback(__u32 *port, struct failure *failure)
{
	struct sockaddr_in address = {
		.sin_family = AF_INET,
		.sin_port = htons(*port),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), on = 1;
	socklen_t size = sizeof(address);

	if (fd < 0)
		return fail_errno(failure, "open a socket");
	if (setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) ||
	    bind(fd, (struct sockaddr *)&address, size) || listen(fd, SOMAXCONN) ||
	    getsockname(fd, (struct sockaddr *)&address, &size)) {
		failure_set(failure, false, "cannot listen on 127.0.0.1:%u: %s%s", *port,
			    strerror(errno),
			    errno == EADDRINUSE ? "; pick another with --port, or 0 for any" : "");
		close(fd);
		return -1;
	}
	*port = ntohs(address.sin_port);
	return fd;
}

int server_start(struct server *server, struct failure *failure)
{
	unsigned int flags =
		MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC;
	int fd;

	if (token_create(&server->token, failure))
		return -1;
	fd = listen_on_loopback(&server->port, failure);
	if (fd < 0)
		return -1;
	/* clang-format off */
	server->daemon = MHD_start_daemon(flags, 0, NULL, NULL, handle, server,
		MHD_OPTION_LISTEN_SOCKET, fd,
		MHD_OPTION_CONNECTION_LIMIT, MAX_CONNECTIONS,
		MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)MAX_HEADER_BYTES,
		MHD_OPTION_CONNECTION_TIMEOUT, IDLE_TIMEOUT_S,
		MHD_OPTION_NOTIFY_COMPLETED, finish, NULL,
		MHD_OPTION_UNESCAPE_CALLBACK, unescape, NULL,
		MHD_OPTION_END);
	/* clang-format on */
	return server->daemon ? 0 : fail_errno(failure, "start the HTTP server");
}

void server_stop(struct server *server)
{
	MHD_stop_daemon(server->daemon);
}
