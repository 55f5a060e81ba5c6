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

/* The client holds the server up for 200 ms, and later both are idle for 500. */
TEST(time_counts_while_there_is_data_to_deliver)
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
	usleep(500000);
	assert_int_equal(BOTH(read_report(), open), 1);
	assert_int_equal(BOTH(read_report(), connections), 0);
	part(link);
	report = read_report();
	assert_int_equal(BOTH(report, all.bytes), bytes);
	assert_in_range(BOTH(report, all.busy_us), 180000, busy_us + 100000);
	assert_int_equal(BOTH(report, open), 0);
}

/* The client drops all that it gets for a while, so the server has to send it again. */
TEST(retransmits_and_rtt_are_the_kernels)
{
	struct sock_filter drop = BPF_STMT(BPF_RET | BPF_K, 0);
	struct sock_fprog filter = {1, &drop};
	const struct trial_report *report;
	socklen_t size = sizeof(struct tcp_info);
	struct tcp_info info;
	char data[1000] = "";
	struct link link;
	int arm;

	begin_server_trial(TRIAL_SHARE_ALL);
	link = connection();
	arm = !strcmp(algorithm_of(link.server).text, ours);
	assert_false(
		setsockopt(link.client, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter)));
	assert_int_equal(send(link.server, data, sizeof(data), 0), sizeof(data));
	usleep(50000);
	assert_false(setsockopt(link.client, SOL_SOCKET, SO_DETACH_FILTER, &arm, sizeof(arm)));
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
		CASE(time_counts_while_there_is_data_to_deliver),
		CASE(retransmits_and_rtt_are_the_kernels),
		CASE(what_cannot_be_compared_is_counted_apart),
	};

	return cmocka_run_group_tests(tests, site_open, NULL);
}
