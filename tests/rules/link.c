// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "link.h"
#include "../unit/check.h"

#include <arpa/inet.h>
#include <linux/sockios.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

union address {
	struct sockaddr any;
	struct sockaddr_in four;
	struct sockaddr_in6 six;
};

static union address address_of(const char *text, int port)
{
	union address address = {.six = {.sin6_family = AF_INET6, .sin6_port = htons(port)}};

	if (inet_pton(AF_INET6, text, &address.six.sin6_addr) != 1)
		address.four = (struct sockaddr_in){AF_INET, htons(port), {inet_addr(text)}, {0}};
	return address;
}

int socket_for(const char *address, const char *algorithm)
{
	static const struct timeval patience = {30, 0};
	int fd = socket(address_of(address, 0).any.sa_family, SOCK_STREAM, 0);

	assert_false(setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)));
	if (algorithm)
		assert_false(
			setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, algorithm, strlen(algorithm)));
	return fd;
}

int listen_on(const char *address, int port, const char *algorithm)
{
	union address own = address_of(address, port);
	int fd = socket_for(address, algorithm);

	assert_false(setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) ||
		     bind(fd, &own.any, sizeof(own)) || listen(fd, 16));
	return fd;
}

struct link join(int client, const char *address, int port, int listener)
{
	union address peer = address_of(address, port);
	struct link link = {.client = client};

	assert_false(connect(client, &peer.any, sizeof(peer)));
	link.server = accept(listener, NULL, NULL);
	assert_true(link.server >= 0);
	return link;
}

void transfer(int from, int to, size_t bytes)
{
	static char data[1 << 16];

	while (bytes) {
		ssize_t sent = send(from, data, bytes < sizeof(data) ? bytes : sizeof(data), 0);

		assert_true(sent > 0 && recv(to, data, sent, MSG_WAITALL) == sent);
		bytes -= sent;
	}
}

static void await_close(int fd)
{
	struct tcp_info info = {0};
	socklen_t size = sizeof(info);

	for (int tries = 0; !getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &size) &&
			    info.tcpi_state != TCP_CLOSE && tries < 30000;
	     tries++)
		usleep(1000);
	assert_int_equal(info.tcpi_state, TCP_CLOSE);
	close(fd);
}

void part(struct link link)
{
	char byte;

	shutdown(link.server, SHUT_WR);
	assert_int_equal(recv(link.client, &byte, 1, 0), 0);
	shutdown(link.client, SHUT_WR);
	await_close(link.server);
	await_close(link.client);
}

void reset(int fd)
{
	assert_false(setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = 1},
				sizeof(struct linger)));
	close(fd);
}

struct algorithm algorithm_of(int fd)
{
	struct algorithm name = {""};

	assert_false(getsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, name.text,
				&(socklen_t){sizeof(name.text)}));
	return name;
}

void await_acks(int fd)
{
	int unacked = 1;

	for (int tries = 0; !ioctl(fd, SIOCOUTQ, &unacked) && unacked && tries < 30000; tries++)
		usleep(1000);
	assert_int_equal(unacked, 0);
}
