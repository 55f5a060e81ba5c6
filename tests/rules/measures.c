// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* What a trial measures of a connection. */
#include "measures.h"
#include "base/monotonic.h"
#include "site.h"

#include <linux/filter.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

#define FIN 0x01
#define ALL 0xff

/* Has a socket drop what it gets with any of these TCP flags; with 0, nothing. */
static void drop_flags(int fd, __u8 flags)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, 13),
		BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, flags, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	};

	assert_false(setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER,
				&(struct sock_fprog){COUNT_OF(code), code},
				sizeof(struct sock_fprog)));
}

TEST(an_outgoing_connections_syn_is_not_a_byte)
{
	int listener = listen_on("0.0.0.0", PORT + 1, NULL);
	struct link link;

	begin_server_trial(TRIAL_SHARE_ALL);
	site_enter("/server");
	link = join(socket_for("127.0.0.1", NULL), "127.0.0.1", PORT + 1, listener);
	close(listener);
	transfer(link.client, link.server, 777);
	part(link);
	assert_int_equal(BOTH(read_report(), all.bytes), 777);
}

/* The client holds the server up for 200 ms, and later both are idle for 300. */
TEST(fault_38_time_counts_while_open_and_only_while_there_is_data_to_deliver)
{
	static char data[1 << 16];
	const struct trial_report *report;
	size_t bytes = 0;
	struct link link;
	__u64 busy_us;
	ssize_t moved;

	begin_server_trial(TRIAL_SHARE_ALL);
	link = connection();
	busy_us = monotonic_us();
	while ((moved = send(link.server, data, sizeof(data), MSG_DONTWAIT)) > 0)
		bytes += moved;
	usleep(200000);
	for (size_t left = bytes; left; left -= moved)
		assert_true((moved = recv(link.client, data, sizeof(data), 0)) > 0);
	await_acks(link.server);
	busy_us = monotonic_us() - busy_us;
	usleep(300000);
	report = read_report();
	assert_int_equal(BOTH(report, open), 1);
	assert_int_equal(BOTH(report, connections), 0);
	assert_int_equal(BOTH(report, all.bytes), bytes);
	assert_in_range(BOTH(report, all.busy_us), 180000, busy_us + 100000);
	part(link);
	report = read_report();
	assert_int_equal(BOTH(report, all.bytes), bytes);
	assert_in_range(BOTH(report, all.busy_us), 180000, busy_us + 100000);
	assert_int_equal(BOTH(report, open), 0);
}

/* The client drops all that it gets for a while, so the server has to send it again. */
TEST(retransmits_and_rtt_are_the_kernels)
{
	const struct trial_report *report;
	socklen_t size = sizeof(struct tcp_info);
	struct tcp_info info;
	char data[1000] = "";
	struct link link;
	int arm;

	begin_server_trial(TRIAL_SHARE_ALL);
	link = connection();
	arm = !strcmp(algorithm_of(link.server).text, ours);
	drop_flags(link.client, ALL);
	assert_int_equal(send(link.server, data, sizeof(data), 0), sizeof(data));
	usleep(50000);
	drop_flags(link.client, 0);
	assert_int_equal(recv(link.client, data, sizeof(data), MSG_WAITALL), sizeof(data));
	await_acks(link.server);
	assert_false(getsockopt(link.server, IPPROTO_TCP, TCP_INFO, &info, &size));
	reset(link.server);
	close(link.client);
	report = read_report();
	assert_true(info.tcpi_bytes_retrans >= sizeof(data));
	assert_int_equal(report->arms[arm].all.retransmitted_bytes, info.tcpi_bytes_retrans);
	assert_near(report->arms[arm].all.mean_us[TRIAL_RTT], info.tcpi_rtt, 0);
	assert_near(report->arms[arm].all.mean_us[TRIAL_QUEUE],
		    fmax(0, (double)info.tcpi_rtt - info.tcpi_min_rtt), 0);
	assert_near(report->arms[arm].all.busy_us, info.tcpi_busy_time,
		    info.tcpi_busy_time / 100.0);
}

/* The client delays its ACK until the FIN is out, and never gets that. */
static void close_behind_data(struct link link)
{
	static const char data[200];

	drop_flags(link.client, FIN);
	assert_false(setsockopt(link.client, IPPROTO_TCP, TCP_QUICKACK, &(int){0}, sizeof(int)));
	assert_int_equal(send(link.server, data, sizeof(data), 0), sizeof(data));
	shutdown(link.server, SHUT_WR);
}

static void say_farewell_to_nobody(struct link link)
{
	static const char close_notify[24];

	drop_flags(link.client, ALL);
	assert_int_equal(send(link.server, close_notify, 24, 0), 24);
	shutdown(link.server, SHUT_WR);
}

static void time_out(struct link link)
{
	static const char data[200];

	drop_flags(link.client, ALL);
	assert_false(
		setsockopt(link.server, IPPROTO_TCP, TCP_USER_TIMEOUT, &(int){400}, sizeof(int)));
	assert_int_equal(send(link.server, data, sizeof(data), 0), sizeof(data));
}

/* Each ending takes 400 ms or more. The first one's FIN gets through in the end. */
TEST(fault_43_time_ends_with_the_last_byte_that_was_delivered)
{
	static void (*const endings[])(struct link) = {close_behind_data, say_farewell_to_nobody,
						       time_out};
	struct link links[COUNT_OF(endings)];
	const struct trial_report *report;
	char byte;

	begin_server_trial(TRIAL_SHARE_ALL);
	for (size_t i = 0; i < COUNT_OF(endings); i++) {
		links[i] = connection();
		transfer(links[i].server, links[i].client, 1000);
		await_acks(links[i].server);
		endings[i](links[i]);
	}
	assert_int_equal(recv(links[2].server, &byte, 1, 0), -1);
	drop_flags(links[0].client, 0);
	await_acks(links[0].server);
	for (size_t i = 0; i < COUNT_OF(endings); i++) {
		reset(links[i].server);
		reset(links[i].client);
	}
	report = read_report();
	assert_int_equal(BOTH(report, connections), 3);
	assert_int_equal(BOTH(report, all.bytes), 3200);
	assert_int_equal(TALLIED(report, unfinished), 1);
	assert_in_range(BOTH(report, all.busy_us), 0, 300000);
}

TEST(what_cannot_be_compared_is_counted_apart)
{
	static char data[1 << 16];
	const struct trial_report *report;
	struct link link;

	begin_server_trial(TRIAL_SHARE_ALL);
	part(connection());

	link = connection();
	assert_false(setsockopt(link.server, IPPROTO_TCP, TCP_CONGESTION, DEFAULT, 4));
	transfer(link.server, link.client, 1000);
	part(link);

	link = connection();
	transfer(link.server, link.client, 1000);
	await_acks(link.server);
	while (send(link.server, data, sizeof(data), MSG_DONTWAIT) > 0)
		continue;
	reset(link.server);
	close(link.client);

	report = read_report();
	assert_int_equal(TALLIED(report, empty), 1);
	assert_int_equal(TALLIED(report, switched), 1);
	assert_int_equal(TALLIED(report, unfinished), 1);
	assert_int_equal(BOTH(report, all.measured), 1);
	assert_int_equal(BOTH(report, connections), 3);
}

int run_measure_cases(void)
{
	const struct CMUnitTest tests[] = {
		CASE(an_outgoing_connections_syn_is_not_a_byte),
		CASE(fault_38_time_counts_while_open_and_only_while_there_is_data_to_deliver),
		CASE(retransmits_and_rtt_are_the_kernels),
		CASE(fault_43_time_ends_with_the_last_byte_that_was_delivered),
		CASE(what_cannot_be_compared_is_counted_apart),
	};

	return cmocka_run_group_tests(tests, site_open, NULL);
}
