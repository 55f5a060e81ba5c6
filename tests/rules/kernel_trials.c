// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* How a trial deals connections, and what it measures. Only servers are in its cgroup. */
#include "site.h"

#include "monotonic.h"
#include "profile.h"
#include "rule_program.h"
#include "totals.h"

#include <bpf/bpf.h>
#include <linux/filter.h>
#include <linux/sockios.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define BOTH(report, field) ((report)->arms[0].field + (report)->arms[1].field)
#define TALLIED(report, field) \
	((report)->trial->tallies[0].field + (report)->trial->tallies[1].field)

static struct failure failure;
static int listener = -1;

static void begin(__u32 share)
{
	close(listener);
	site_enter("/server");
	listener = listen_on("0.0.0.0", PORT, NULL);
	site_enter("");
	start_trial("cubic", ours, selecting("/server", 0, NULL), share);
}

static struct link connection(void)
{
	return join(socket_for("127.0.0.1", NULL), "127.0.0.1", PORT, listener);
}

static void await_acks(int fd)
{
	int unacked = 1;

	for (int tries = 0; !ioctl(fd, SIOCOUTQ, &unacked) && unacked && tries < 30000; tries++)
		usleep(1000);
	assert_int_equal(unacked, 0);
}

/* An even split of 400 is outside 140 to 260 once in 10^9. */
TEST(each_connection_is_counted_in_the_arm_that_it_had)
{
	__u64 counts[2] = {0}, bytes[2] = {0};
	const struct trial_report *report;

	begin(TRIAL_SHARE_ALL);
	for (int i = 0; i < 400; i++) {
		struct link link = connection();
		int arm = !strcmp(algorithm_of(link.server).text, ours);
		size_t size = i % 4 ? 1 + i : 20000;

		assert_string_equal(algorithm_of(link.server).text, arm ? ours : "cubic");
		transfer(link.server, link.client, size);
		/* Either end may close first. */
		part(i % 3 ? link : (struct link){link.server, link.client});
		counts[arm]++;
		bytes[arm] += size;
	}
	report = read_report();
	for (int arm = 0; arm < 2; arm++) {
		assert_in_range(counts[arm], 140, 260);
		assert_int_equal(report->arms[arm].connections, counts[arm]);
		assert_int_equal(report->arms[arm].all.bytes, bytes[arm]);
	}
	assert_int_equal(BOTH(report, sizes[1].measured), 100);
	assert_int_equal(BOTH(report, sizes[1].bytes), 100 * 20000);
	assert_int_equal(BOTH(report, open) + TALLIED(report, unfinished), 0);
}

TEST(an_outgoing_connections_syn_is_not_a_byte)
{
	struct link link;

	begin(TRIAL_SHARE_ALL);
	close(listener);
	listener = listen_on("0.0.0.0", PORT, NULL);
	site_enter("/server");
	link = connection();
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

	begin(TRIAL_SHARE_ALL);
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

	begin(TRIAL_SHARE_ALL);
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
	assert_near(report->arms[arm].all.busy_us, info.tcpi_busy_time, info.tcpi_busy_time / 100);
}

TEST(what_cannot_be_compared_is_counted_apart)
{
	static char data[1 << 16];
	const struct trial_report *report;
	struct link link;

	begin(TRIAL_SHARE_ALL);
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

/* A quarter of 400 is outside 45 to 160 once in 10^9. */
TEST(the_rest_of_a_share_goes_to_the_rule_and_a_closer_rule_takes_all)
{
	struct selector same = selecting("/server", 0, NULL);
	__u64 dealt;

	begin(TRIAL_SHARE_ALL / 4);
	assign(DEFAULT, same);
	for (int i = 0; i < 400; i++)
		part(connection());
	dealt = BOTH(read_report(), connections);
	assert_in_range(dealt, 45, 160);
	assert_int_equal(rule_for(same).outcomes[RULE_TAKEN], 400 - dealt);
	assign(DEFAULT, selecting("/server", PORT, NULL));
	for (int i = 0; i < 100; i++)
		part(connection());
	assert_int_equal(BOTH(read_report(), connections), dealt);
}

TEST(a_new_trial_has_nothing_from_the_last_and_an_upgrade_loses_nothing)
{
	struct link old, open;

	begin(TRIAL_SHARE_ALL);
	part(connection());
	old = connection();
	assert_done(trial_stop(read_report()->trial, NULL, &failure));
	start_trial("cubic", ours, selecting("/server", 0, NULL), TRIAL_SHARE_ALL);
	part(old);
	assert_int_equal(BOTH(read_report(), connections), 0);

	part(connection());
	open = connection();
	assert_int_equal(rules_upgrade(&failure), 1);
	transfer(open.server, open.client, 1234);
	part(open);
	part(connection());
	assert_int_equal(BOTH(read_report(), connections), 3);
	assert_int_equal(BOTH(read_report(), all.bytes), 1234);
}

/* Gives every seat to `cookie`, or frees it with 0. Returns how many were taken before. */
static int fill_seats(__u64 cookie)
{
	struct rule_program program;
	int taken = 0;

	assert_done(rule_program_find(&program, &failure));
	for (__u32 i = 0; i < TRIAL_SEATS; i++) {
		struct trial_member seat;

		assert_false(bpf_map_lookup_elem(program.maps[RULE_MAP_SEATS], &i, &seat));
		taken += seat.cookie != 0;
		seat.cookie = cookie;
		assert_false(bpf_map_update_elem(program.maps[RULE_MAP_SEATS], &i, &seat, BPF_ANY));
	}
	rule_program_close(&program);
	return taken;
}

TEST(a_connection_whose_seat_is_taken_is_measured_all_the_same)
{
	begin(TRIAL_SHARE_ALL);
	fill_seats(UINT64_MAX);
	for (int i = 0; i < 20; i++) {
		struct link link = connection();

		transfer(link.server, link.client, 1000);
		part(link);
	}
	assert_int_equal(fill_seats(0), TRIAL_SEATS);
	assert_int_equal(BOTH(read_report(), all.bytes), 20 * 1000);
}

static __u64 profiles_live_flows(void)
{
	struct cubic_totals totals;
	struct profile_list list;

	assert_done(profiles_find(&list, ours, &failure));
	assert_done(totals_read(profiles_active(&list, ours), &totals, &failure));
	profiles_free(&list);
	return totals_live_flows(&totals);
}

static int sockets_in_use(void)
{
	FILE *file = fopen("/proc/net/sockstat", "re");
	char line[128] = "";

	assert_true(file && fgets(line, sizeof(line), file) && !fclose(file));
	return (int)strtol(line + strlen("sockets: used"), NULL, 10);
}

/* A connection has a seat, or storage that goes when its socket does. */
TEST(many_connections_are_all_counted_and_leave_nothing)
{
	int count = getenv("CUBIC_GUEST") ? 2000 : 100000, before;
	const struct trial_report *report;

	begin(TRIAL_SHARE_ALL);
	before = sockets_in_use();
	for (int i = 0; i < count; i++) {
		struct link link = connection();

		transfer(link.server, link.client, 100);
		if (i % 10) {
			part(link);
		} else {
			reset(link.server);
			close(link.client);
		}
	}
	report = read_report();
	assert_int_equal(BOTH(report, connections), count);
	assert_int_equal(BOTH(report, open), 0);
	assert_int_equal(profiles_live_flows(), 0);
	assert_int_equal(fill_seats(0), 0);
	for (int tries = 0; sockets_in_use() > before && tries < 3000; tries++)
		usleep(10000);
	assert_in_range(sockets_in_use(), 0, before);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(each_connection_is_counted_in_the_arm_that_it_had),
		CASE(an_outgoing_connections_syn_is_not_a_byte),
		CASE(time_counts_while_there_is_data_to_deliver),
		CASE(retransmits_and_rtt_are_the_kernels),
		CASE(what_cannot_be_compared_is_counted_apart),
		CASE(the_rest_of_a_share_goes_to_the_rule_and_a_closer_rule_takes_all),
		CASE(a_new_trial_has_nothing_from_the_last_and_an_upgrade_loses_nothing),
		CASE(a_connection_whose_seat_is_taken_is_measured_all_the_same),
		CASE(many_connections_are_all_counted_and_leave_nothing),
	};

	return cmocka_run_group_tests(tests, site_open, NULL);
}
