// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The rig's connection. rig_profile.c has its profile. */
#include "rig.h"

#include <arpa/inet.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define PORT          9438
#define REQUEST_BYTES 200
/* Little waits unsent, so that the flow stops soon after the application does. */
#define UNSENT_BYTES (256 * 1024)
/* The kernel's own timers act unseen, so the sender is looked at this often in any case. */
#define LONGEST_WAIT_US 2000

struct rig rig;
uint64_t rig_stall_us;

void rig_option(int socket, int level, int name, int value)
{
	assert_int_equal(setsockopt(socket, level, name, &value, sizeof(value)), 0);
}

void rig_choose(int socket, const char *algorithm)
{
	assert_int_equal(
		setsockopt(socket, IPPROTO_TCP, TCP_CONGESTION, algorithm, strlen(algorithm)), 0);
}

static int open_socket(bool sender)
{
	int fd;

	host_enter(sender ? &rig.sender_host : &rig.receiver_host);
	fd = socket(rig.ipv6 ? AF_INET6 : AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC,
		    rig.protocols[!sender]);
	assert_true(fd >= 0);
	rig_choose(fd, sender && !rig.choose_late ? rig.algorithm : "reno");
	if (sender && !rig.protocols[0]) {
		rig_option(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, UNSENT_BYTES);
		rig_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
	}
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
		v4.sin_addr.s_addr = htonl((ntohl(v4.sin_addr.s_addr) & ~0xffU) | rig.peer);
	assert_int_equal(connect(client, address, size), -1);
	if (rig.choose_late)
		rig_choose(client, rig.algorithm);
	RUN_UNTIL((server = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC)) >= 0);
	rig.listener = listener;
	rig.sender = rig.accepted ? server : client;
	rig.receiver = rig.accepted ? client : server;
	rig_step();
}

void rig_abort(void)
{
	int *sockets[] = {&rig.sender, &rig.receiver, &rig.listener};
	struct linger reset = {.l_onoff = 1};

	for (size_t i = 0; i < COUNT_OF(sockets); i++) {
		if (*sockets[i] <= 0)
			continue;
		setsockopt(*sockets[i], SOL_SOCKET, SO_LINGER, &reset, sizeof(reset));
		close(*sockets[i]);
		*sockets[i] = 0;
	}
}

static void run_applications(void)
{
	static char buffer[64 * 1024];

	while (rig.to_send) {
		ssize_t sent = send(rig.sender, buffer,
				    rig.to_send < sizeof(buffer) ? rig.to_send : sizeof(buffer),
				    MSG_NOSIGNAL);

		if (sent <= 0)
			break;
		if (rig.to_send != BULK)
			rig.to_send -= sent;
	}
	for (ssize_t size; (size = recv(rig.receiver, buffer, sizeof(buffer), MSG_TRUNC)) > 0;)
		rig.received += size;
}

/* Returns how long it meant to wait. */
static uint64_t wait_for_packets(uint64_t now_us)
{
	struct pollfd tuns[] = {{rig.sender_host.tun, POLLIN, 0},
				{rig.receiver_host.tun, POLLIN, 0}};
	uint64_t wake_us = now_us + LONGEST_WAIT_US;

	if (wire_due_us(&rig.data) < wake_us)
		wake_us = wire_due_us(&rig.data);
	if (wire_due_us(&rig.acks) < wake_us)
		wake_us = wire_due_us(&rig.acks);
	if (wake_us <= now_us)
		return 0;
	ppoll(tuns, 2, &(struct timespec){.tv_nsec = (long)(wake_us - now_us) * 1000}, NULL);
	return wake_us - now_us;
}

void rig_step(void)
{
	socklen_t size = sizeof(rig.info);
	uint64_t start_us = monotonic_us(), now_us;
	bool busy;

	if (rig.sender)
		run_applications();
	now_us = monotonic_us();
	wire_receive(&rig.data, rig.sender_host.tun, now_us);
	wire_receive(&rig.acks, rig.receiver_host.tun, now_us);
	busy = wire_deliver(&rig.data, rig.receiver_host.tun, now_us);
	busy |= wire_deliver(&rig.acks, rig.sender_host.tun, now_us);
	if (!busy)
		start_us += wait_for_packets(now_us);
	if (monotonic_us() > start_us + rig_stall_us)
		rig_stall_us = monotonic_us() - start_us;
	if (!rig.sender)
		return;
	assert_int_equal(getsockopt(rig.sender, IPPROTO_TCP, TCP_INFO, &rig.info, &size), 0);
	if (rig.info.tcpi_ca_state <= TCP_CA_Disorder)
		rig.open_cwnd = rig.info.tcpi_snd_cwnd;
}

void rig_run_ms(uint32_t ms)
{
	for (uint64_t end_us = monotonic_us() + ms * 1000ULL; monotonic_us() < end_us;)
		rig_step();
}

void rig_round(void)
{
	uint64_t sent = rig.info.tcpi_bytes_sent - rig.info.tcpi_bytes_retrans;

	/* The SYN counts as a byte acknowledged, and the first segment sent after now as more. */
	RUN_UNTIL(rig.info.tcpi_bytes_acked > sent + 1);
}

void rig_drain(void)
{
	if (rig.to_send == BULK)
		rig.to_send = 0;
	rig_step();
	RUN_UNTIL(!rig.to_send && !rig.info.tcpi_unacked && !rig.info.tcpi_notsent_bytes);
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

double rig_request(uint64_t reply_bytes, uint32_t think_ms)
{
	uint64_t asked_us = monotonic_us(), end = rig.received + reply_bytes;
	char request[REQUEST_BYTES] = {0};

	assert_int_equal(send(rig.receiver, request, sizeof(request), 0), sizeof(request));
	RUN_UNTIL(recv(rig.sender, request, sizeof(request), 0) > 0);
	rig_run_ms(think_ms);
	rig.to_send = reply_bytes;
	RUN_UNTIL(rig.received >= end);
	return (double)(monotonic_us() - asked_us) / 1e6;
}

uint32_t rig_reduction(void)
{
	uint32_t cwnd;

	RUN_UNTIL(rig.info.tcpi_ca_state > TCP_CA_Disorder);
	cwnd = rig.open_cwnd;
	RUN_UNTIL(rig.info.tcpi_ca_state == TCP_CA_Open);
	return cwnd;
}

uint32_t rig_lose_at(uint32_t cwnd)
{
	RUN_UNTIL(rig.info.tcpi_snd_cwnd >= cwnd);
	rig.data.drop = 1;
	return rig_reduction();
}
