// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Where a controller's time goes: BPF run-time statistics of one flow over the wire, through its
 * start and a few losses. Timing a call costs about as much as a short call, so the figures serve
 * to compare two builds. What the controller costs a machine is measured in traffic.c and
 * long_path.c.
 */
#include "../wire/namespace.h"
#include "../wire/tun.h"
#include "../wire/wire.h"
#include "bench.h"
#include "contender.h"
#include "series.h"
#include "system.h"

#include <bpf/bpf.h>
#include <err.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#define SENDER_ADDRESS   "192.0.2.1"
#define RECEIVER_ADDRESS "192.0.2.2"
#define PORT             5000
#define SAMPLE_NS        (300 * NS_PER_MS)

/* 200 Mbit/s and 10 ms, with a queue of half the BDP. */
#define RATE_BPS      200e6
#define DELAY_US      5000
#define QUEUE_PACKETS 80

struct end {
	int netns, tun;
};

struct cost {
	struct series ns_per_ack, calls_per_ack;
	uint64_t acks;
};

static struct end make_end(const char *address)
{
	struct end end = {.netns = enter_new_netns()};

	end.tun = must(tun_create(), "make a TUN device");
	run_ip("address add %s/24 dev " TUN_NAME, address);
	return end;
}

/* Runs a bulk flow, and returns how many ACKs reached its sender. */
static uint64_t run_flow(const char *algorithm, struct end sender, struct end receiver)
{
	struct wire data = {.packet_us = wire_packet_us(RATE_BPS),
			    .queue = QUEUE_PACKETS,
			    .delay_us = DELAY_US};
	struct sockaddr_in address = socket_address(RECEIVER_ADDRESS, PORT);
	struct wire acks = {.delay_us = DELAY_US};
	static char payload[1 << 16];
	int listener, client, server = -1;
	uint64_t count = 0, now_us;

	must(namespace_enter(receiver.netns), "enter a namespace");
	listener = tcp_listener("reno", address, SOCK_NONBLOCK);
	must(namespace_enter(sender.netns), "enter a namespace");
	client = tcp_socket(algorithm, SOCK_NONBLOCK);
	if (!connect(client, (struct sockaddr *)&address, sizeof(address)))
		errx(1, "a connection did not go over the wire");
	/* On a busy machine a sample goes on for longer, until it has some ACKs. */
	for (uint64_t start_ns = now_ns();
	     now_ns() - start_ns < (count < QUEUE_PACKETS ? 25 : 1) * SAMPLE_NS;) {
		if (server < 0)
			server = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
		else
			recv(server, payload, sizeof(payload), MSG_TRUNC);
		send(client, payload, sizeof(payload), MSG_NOSIGNAL);
		now_us = now_ns() / NS_PER_US;
		wire_receive(&data, sender.tun, now_us);
		wire_receive(&acks, receiver.tun, now_us);
		wire_deliver(&data, receiver.tun, now_us);
		count += wire_deliver(&acks, sender.tun, now_us);
	}
	abort_socket(client);
	abort_socket(server);
	close(listener);
	wire_clear(&data);
	wire_clear(&acks);
	return count;
}

static void take_sample(const struct contender *contender, struct end sender, struct end receiver,
			struct cost *cost)
{
	struct run_time before = contender_run_time(contender), after;
	uint64_t acks = run_flow(contender->name, sender, receiver);

	if (!acks)
		errx(1, "a flow over the wire got no ACK");
	after = contender_run_time(contender);
	series_add(&cost->ns_per_ack, (double)(after.ns - before.ns) / acks);
	series_add(&cost->calls_per_ack, (double)(after.calls - before.calls) / acks);
	cost->acks += acks;
}

void measure_ack_cost(int rounds)
{
	struct end receiver = make_end(RECEIVER_ADDRESS), sender = make_end(SENDER_ADDRESS);
	/* Unlike the sysctl, this ends with the process. */
	int statistics = must(bpf_enable_stats(BPF_STATS_RUN_TIME), "enable BPF statistics");
	static struct cost costs[MAX_CONTENDERS];

	for (int round = 0; round < rounds; round++)
		for (int i = KERNEL + 1; i < contender_count; i++)
			take_sample(&contenders[i], sender, receiver, &costs[i]);
	close(statistics);
	close(sender.tun);
	close(receiver.tun);
	puts("\nTime in the callbacks, to compare builds. A controller that has cong_control does the\n"
	     "recovery's reduction and the pacing rate there; for any other the kernel does, uncounted.\n"
	     "\n| controller | ACKs | calls per ACK | ns per ACK, with the timing |\n|---|--:|--:|--:|");
	for (int i = KERNEL + 1; i < contender_count; i++) {
		printf("| %s | %llu | %.2f |", contenders[i].label,
		       (unsigned long long)costs[i].acks, series_median(costs[i].calls_per_ack));
		series_print(costs[i].ns_per_ack, 1);
		putchar('\n');
	}
	puts("\n| controller | program | instructions | verified | JIT bytes | mean ns per call |\n"
	     "|---|---|--:|--:|--:|--:|");
	for (int i = KERNEL + 1; i < contender_count; i++)
		contender_print_programs(&contenders[i]);
}
