// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Opening and closing the rig's connections. */
#include "../../tools/wire/tun.h"
#include "rig.h"

#include <arpa/inet.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define PORT       9438
#define FIRST_PEER 0x0a020000
/* Little waits unsent, so that the flow stops soon after the application does. */
#define UNSENT_BYTES (256 * 1024)

void rig_option(int socket, int level, int name, int value)
{
	assert_int_equal(setsockopt(socket, level, name, &value, sizeof(value)), 0);
}

void rig_choose(int socket, const char *algorithm)
{
	assert_int_equal(
		setsockopt(socket, IPPROTO_TCP, TCP_CONGESTION, algorithm, strlen(algorithm)), 0);
}

void rig_allow_ecn(void)
{
	host_sysctl(&rig.sender_host, "ipv4/tcp_ecn", "1");
	host_sysctl(&rig.receiver_host, "ipv4/tcp_ecn", "1");
}

void rig_allow_ipv6(void)
{
	host_ip(&rig.sender_host, "address add fd09::1/64 dev " TUN_NAME " nodad\n");
	host_ip(&rig.receiver_host, "address add fd09::2/64 dev " TUN_NAME " nodad\n");
}

static int open_socket(bool sender)
{
	int fd;

	host_enter(sender ? &rig.sender_host : &rig.receiver_host);
	fd = socket(rig.ipv6 ? AF_INET6 : AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC,
		    rig.protocols[!sender]);
	assert_true(fd >= 0);
	if (!sender || rig.algorithm)
		rig_choose(fd, sender && !rig.choose_late ? rig.algorithm : "reno");
	if (sender && !rig.protocols[0]) {
		rig_option(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, UNSENT_BYTES);
		rig_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
	}
	if (sender && rig.on_socket)
		rig.on_socket(fd);
	return fd;
}

void rig_connect(void)
{
	struct sockaddr_in6 v6 = {.sin6_family = AF_INET6, .sin6_port = htons(PORT)};
	struct sockaddr_in v4 = {.sin_family = AF_INET, .sin_port = htons(PORT)};
	struct sockaddr *address = rig.ipv6 ? (struct sockaddr *)&v6 : (struct sockaddr *)&v4;
	socklen_t size = rig.ipv6 ? sizeof(v6) : sizeof(v4);
	int listener = open_socket(rig.accepted), client = open_socket(!rig.accepted), server;

	rig_option(listener, SOL_SOCKET, SO_REUSEADDR, 1);
	assert_int_equal(bind(listener, address, size), 0);
	assert_int_equal(listen(listener, 4), 0);
	inet_pton(AF_INET, rig.accepted ? "10.9.0.1" : "10.9.0.2", &v4.sin_addr);
	inet_pton(AF_INET6, rig.accepted ? "fd09::1" : "fd09::2", &v6.sin6_addr);
	if (rig.peer)
		v4.sin_addr.s_addr = htonl(FIRST_PEER + rig.peer);
	if (rig.fast_open)
		assert_int_equal(sendto(client, "", 1, MSG_FASTOPEN, address, size), 1);
	else
		assert_int_equal(connect(client, address, size), -1);
	if (rig.choose_late)
		rig_choose(client, rig.algorithm);
	if (rig.lose_syn) {
		/* The next one leaves after a second. */
		rig.data.cut = true;
		rig_run_ms(500);
		rig.data.cut = false;
	}
	RUN_UNTIL((server = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC)) >= 0);
	rig.listener = listener;
	rig.sender = rig.accepted ? server : client;
	rig.receiver = rig.accepted ? client : server;
	rig_step();
}

static void reset(int *socket)
{
	struct linger at_once = {.l_onoff = 1};

	if (*socket <= 0)
		return;
	setsockopt(*socket, SOL_SOCKET, SO_LINGER, &at_once, sizeof(at_once));
	close(*socket);
	*socket = 0;
}

struct rig_connection *rig_park(void)
{
	struct rig_connection *place = rig.parked;

	while (place->sender)
		assert_true(++place < rig.parked + RIG_PARKED);
	*place = (struct rig_connection){rig.sender, rig.receiver, rig.to_send};
	rig.sender = rig.receiver = 0;
	rig.to_send = 0;
	reset(&rig.listener);
	return place;
}

void rig_abort(void)
{
	reset(&rig.sender);
	reset(&rig.receiver);
	reset(&rig.listener);
	rig.to_send = 0;
}

void rig_abort_parked(void)
{
	for (int i = 0; i < RIG_PARKED; i++) {
		reset(&rig.parked[i].sender);
		reset(&rig.parked[i].receiver);
	}
}

void rig_close(void)
{
	char byte;

	rig_drain();
	assert_int_equal(shutdown(rig.sender, SHUT_WR), 0);
	RUN_UNTIL(recv(rig.receiver, &byte, 1, 0) == 0);
	assert_int_equal(shutdown(rig.receiver, SHUT_WR), 0);
	RUN_UNTIL(recv(rig.sender, &byte, 1, 0) == 0);
	rig_abort();
}
