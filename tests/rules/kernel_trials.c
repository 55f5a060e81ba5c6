// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* How a trial deals connections, and that it counts them all. */
#include "site.h"

#include "measures.h"
#include "profile/profile.h"
#include "profile/totals.h"
#include "rules/rule_program.h"

#include <bpf/bpf.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct failure failure;

/* Of 200 rounds, fewer than 55 or more than 145 begin with our arm once in 10^9. */
TEST(each_connection_is_counted_in_the_arm_that_it_had)
{
	__u64 counts[2] = {0}, bytes[2] = {0}, ours_first = 0;
	const struct trial_report *report;

	begin_server_trial(TRIAL_SHARE_ALL);
	for (int i = 0; i < 400; i++) {
		struct link link = connection();
		int arm = !strcmp(algorithm_of(link.server).text, ours);
		size_t size = i % 4 ? 1 + i : 20000;

		assert_string_equal(algorithm_of(link.server).text, arm ? ours : "cubic");
		transfer(link.server, link.client, size);
		/* Either end may close first. */
		part(i % 3 ? link : (struct link){link.server, link.client});
		ours_first += arm && i % 2 == 0;
		counts[arm]++;
		bytes[arm] += size;
	}
	report = read_report();
	for (int arm = 0; arm < 2; arm++) {
		assert_int_equal(counts[arm], 200);
		assert_int_equal(report->arms[arm].connections, counts[arm]);
		assert_int_equal(report->arms[arm].all.bytes, bytes[arm]);
	}
	assert_in_range(ours_first, 55, 145);
	assert_int_equal(BOTH(report, sizes[1].measured), 100);
	assert_int_equal(BOTH(report, sizes[1].bytes), 100 * 20000);
	assert_int_equal(BOTH(report, open) + TALLIED(report, unfinished), 0);
}

/* A quarter of 400 is outside 45 to 160 once in 10^9. */
TEST(the_rest_of_a_share_goes_to_the_rule_and_a_closer_rule_takes_all)
{
	struct selector same = selecting("/server", 0, NULL);
	__u64 dealt;

	begin_server_trial(TRIAL_SHARE_ALL / 4);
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

TEST(when_its_time_is_up_a_trial_leaves_new_connections_to_the_rule)
{
	struct selector same = selecting("/server", 0, NULL);
	const char *arms[] = {"cubic", ours, NULL};
	struct trial_request request = {"timed", arms, same, TRIAL_SHARE_ALL, .duration_s = 3600};

	begin_server_trial(TRIAL_SHARE_ALL);
	assign(ours, same);
	for (int ended = 0; ended < 2; ended++, request.duration_s = 1) {
		assert_done(trial_stop(read_report()->trial, NULL, &failure));
		assert_done(trial_start(&request, &failure));
		usleep(ended * 1000000);
		part(connection());
		assert_int_equal(read_report()->trial->ended, ended);
		assert_int_equal(BOTH(read_report(), connections), !ended);
		assert_int_equal(rule_for(same).outcomes[RULE_TAKEN], ended);
		assert_int_equal(read_report()->trial->outside[1], 0);
	}
}

/* A route that is locked to one arm's algorithm must not give that arm its connections. */
TEST(an_arm_that_is_the_default_gets_its_half_but_for_a_locked_route)
{
	int listener = listen_on("0.0.0.0", PORT + 1, NULL);
	const struct trial_report *report;

	start_trial(DEFAULT, ours, selecting(NULL, 0, "127.8.0.0/15"), TRIAL_SHARE_ALL);
	for (int i = 0; i < 4; i++) {
		const char *address = i < 2 ? "127.8.0.1" : "127.9.0.1";

		part(join(socket_for(address, NULL), address, PORT + 1, listener));
	}
	close(listener);
	report = read_report();
	for (int arm = 0; arm < 2; arm++) {
		assert_int_equal(report->trial->tallies[arm].empty, 1);
		assert_in_range(report->trial->tallies[arm].outcomes[RULE_REFUSED], 1, 2);
	}
}

/* Earlier cases have given the profile flows, which do not count. */
TEST(fault_42_a_profiles_flows_outside_the_trial_are_counted)
{
	const struct cubic_peer_key key = {0};
	const struct trial *trial;
	struct profile_list list;

	begin_server_trial(TRIAL_SHARE_ALL);
	assign(ours, selecting(NULL, PORT, NULL));
	for (int i = 0; i < 10; i++)
		part(connection());
	assert_done(profiles_find(&list, ours, &failure));
	assert_false(bpf_map_update_elem(profiles_active(&list, ours)->fds[PROFILE_PEERS], &key,
					 &(struct cubic_peer){0}, BPF_ANY));
	profiles_free(&list);
	trial = read_report()->trial;
	assert_true(!trial->remembers[0] && trial->remembers[1]);
	assert_int_equal(trial->outside[0], 0);
	assert_int_equal(trial->outside[1], 10);
}

TEST(a_new_trial_has_nothing_from_the_last_and_an_upgrade_loses_nothing)
{
	struct link old, open;

	begin_server_trial(TRIAL_SHARE_ALL);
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
	begin_server_trial(TRIAL_SHARE_ALL);
	fill_seats(UINT64_MAX);
	for (int i = 0; i < 20; i++) {
		struct link link = connection();

		transfer(link.server, link.client, 1000);
		await_acks(link.server);
		if (!i)
			assert_int_equal(BOTH(read_report(), all.bytes), 1000);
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
	int count = getenv("CUBIC_GUEST") ? 2000 : 2 * TRIAL_SEATS, before;
	const struct trial_report *report;

	begin_server_trial(TRIAL_SHARE_ALL);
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
		CASE(the_rest_of_a_share_goes_to_the_rule_and_a_closer_rule_takes_all),
		CASE(when_its_time_is_up_a_trial_leaves_new_connections_to_the_rule),
		CASE(an_arm_that_is_the_default_gets_its_half_but_for_a_locked_route),
		CASE(fault_42_a_profiles_flows_outside_the_trial_are_counted),
		CASE(a_new_trial_has_nothing_from_the_last_and_an_upgrade_loses_nothing),
		CASE(a_connection_whose_seat_is_taken_is_measured_all_the_same),
		CASE(many_connections_are_all_counted_and_leave_nothing),
	};

	return cmocka_run_group_tests(tests, site_open, NULL) + run_measure_cases();
}
