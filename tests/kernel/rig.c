// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Running the rig: the applications, the wire, and the usual things to wait for. */
#include "rig.h"
#include "base/fixed.h"

#include <poll.h>
#include <sched.h>
#include <sys/socket.h>
#include <time.h>

#define REQUEST_BYTES 200
/* The kernel's own timers act unseen, so the sender is looked at this often in any case. */
#define LONGEST_WAIT_US 10000

struct rig rig;
uint64_t rig_stall_us;

struct tcp_info rig_info(int socket)
{
	struct tcp_info info = {0};
	socklen_t size = sizeof(info);

	assert_int_equal(getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &size), 0);
	return info;
}

void rig_bottleneck(double packet_us, uint32_t queue)
{
	rig.data.packet_us = packet_us;
	rig.data.queue = queue;
}

static void run_applications(int sender, int receiver, uint64_t *to_send)
{
	static char buffer[256 * 1024];
	struct pollfd room = {sender, POLLOUT, 0};
	ssize_t size;

	/* One that did not ask first could add to an unsent packet for ever, past its buffer. */
	while (*to_send && poll(&room, 1, 0) > 0 &&
	       (size = send(sender, buffer, cubic_min(*to_send, sizeof(buffer)), MSG_NOSIGNAL)) > 0)
		if (*to_send != BULK)
			*to_send -= size;
	while (!rig.deaf && (size = recv(receiver, buffer, sizeof(buffer), MSG_TRUNC)) > 0)
		rig.received += size;
}

/* Waits for a packet to enter the wire or to be due, and delivers at most one each way. */
static void run_wire(uint64_t wake_us)
{
	struct pollfd tuns[] = {{rig.sender_host.tun, POLLIN, 0},
				{rig.receiver_host.tun, POLLIN, 0}};
	uint64_t due_us = cubic_min(wire_due_us(&rig.data), wire_due_us(&rig.acks));
	uint64_t now_us = monotonic_us(), wait_us = fp_sub(cubic_min(wake_us, due_us), now_us);
	struct timespec wait = {(time_t)(wait_us / 1000000), (long)(wait_us % 1000000) * 1000};

	wake_us = now_us + wait_us;
	/* Other tests' wires have the same priority. */
	if (!wait_us)
		sched_yield();
	ppoll(tuns, 2, &wait, NULL);
	now_us = monotonic_us();
	rig_stall_us = cubic_max(rig_stall_us, fp_sub(now_us, wake_us));
	if (tuns[0].revents)
		wire_receive(&rig.data, rig.sender_host.tun, now_us);
	if (tuns[1].revents)
		wire_receive(&rig.acks, rig.receiver_host.tun, now_us);
	wire_deliver(&rig.data, rig.receiver_host.tun, now_us);
	wire_deliver(&rig.acks, rig.sender_host.tun, now_us);
}

static void step(uint64_t wake_us)
{
	if (rig.sender)
		run_applications(rig.sender, rig.receiver, &rig.to_send);
	for (struct rig_connection *other = rig.parked; other < rig.parked + RIG_PARKED; other++)
		if (other->sender)
			run_applications(other->sender, other->receiver, &other->to_send);
	run_wire(wake_us);
	if (!rig.sender)
		return;
	rig.info = rig_info(rig.sender);
	if (rig.info.tcpi_ca_state <= TCP_CA_Disorder)
		rig.open_cwnd = rig.info.tcpi_snd_cwnd;
}

void rig_step(void)
{
	step(monotonic_us() + LONGEST_WAIT_US);
}

void rig_run_ms(uint32_t ms)
{
	for (uint64_t end_us = monotonic_us() + ms * 1000ULL; monotonic_us() < end_us;)
		step(end_us);
}

void rig_rounds(int count)
{
	while (count--) {
		uint64_t sent = rig.info.tcpi_bytes_sent - rig.info.tcpi_bytes_retrans;

		/* The SYN counts as a byte acknowledged, and the next segment to leave as more. */
		RUN_UNTIL(rig.info.tcpi_bytes_acked > sent + 1);
	}
}

void rig_settle(void)
{
	rig_step();
	RUN_UNTIL(rig.data.head == rig.data.tail && rig.acks.head == rig.acks.tail);
}

void rig_drain(void)
{
	if (rig.to_send == BULK)
		rig.to_send = 0;
	rig_step();
	RUN_UNTIL(!rig.to_send && !rig.info.tcpi_unacked && !rig.info.tcpi_notsent_bytes);
}

void rig_reply(uint64_t segments)
{
	rig.to_send = segments * SEGMENT;
	rig_drain();
}

uint32_t rig_flight(void)
{
	uint64_t acked = rig.info.tcpi_bytes_acked;
	uint32_t flight = 0;

	rig.to_send = BULK;
	RUN_UNTIL(rig.info.tcpi_bytes_acked > acked + 1 || (flight = rig.info.tcpi_unacked, false));
	return flight;
}

void rig_request(uint64_t reply_bytes)
{
	uint64_t end = rig.received + reply_bytes;
	char request[REQUEST_BYTES] = {0};

	assert_int_equal(send(rig.receiver, request, sizeof(request), 0), sizeof(request));
	RUN_UNTIL(recv(rig.sender, request, sizeof(request), 0) > 0);
	rig.to_send = reply_bytes;
	RUN_UNTIL(rig.received >= end);
}

uint32_t rig_end_of_start(void)
{
	RUN_UNTIL(rig.info.tcpi_snd_ssthresh != CUBIC_NO_SSTHRESH);
	return rig.info.tcpi_snd_ssthresh;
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

/* The window's fraction is carried, so the whole part of the product may be one more. */
void rig_check_kept(uint32_t cwnd, double beta)
{
	assert_in_range(rig.info.tcpi_snd_ssthresh, (uint32_t)(beta * cwnd + 1e-6),
			(uint32_t)(beta * (cwnd + 1)));
}
