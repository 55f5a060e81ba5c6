// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Choosing and leaving the controller, and the maps that show it. */
#include "rig.h"

#include <bpf/bpf.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define NOBODY 65534

TEST(a_process_that_is_not_root_can_choose_it)
{
	int status;
	pid_t child;

	rig_prepare(4, "", 0);
	rig.algorithm = "reno";
	rig_connect();
	child = fork();
	if (!child)
		_exit(setuid(NOBODY) || setsockopt(rig.sender, IPPROTO_TCP, TCP_CONGESTION,
						   rig.name, strlen(rig.name)));
	assert_int_equal(waitpid(child, &status, 0), child);
	assert_int_equal(status, 0);
	rig.to_send = 1000000;
	rig_drain();
	assert_true(rig_flow().bytes_acked > 500000);
}

TEST(a_running_connection_can_switch_to_it_and_away)
{
	uint32_t cwnd;

	rig_prepare(20, "", 0);
	rig.algorithm = "reno";
	rig_connect();
	rig.to_send = BULK;
	rig_lose_at(80);
	cwnd = rig.info.tcpi_snd_cwnd;

	rig_choose(rig.sender, rig.name);
	rig_round();
	rig_round();
	assert_in_range(rig.info.tcpi_snd_cwnd, cwnd, cwnd + 3);
	assert_int_equal(rig_flow().w_max, cwnd);
	cwnd = rig_lose_at(0);
	assert_near(rig.info.tcpi_snd_ssthresh, 0.7 * cwnd, 1);

	rig_choose(rig.sender, "reno");
	assert_int_equal(rig_flows(NULL, 0), 0);
	cwnd = rig_lose_at(0);
	assert_int_equal(rig.info.tcpi_snd_ssthresh, cwnd / 2);

	/* Back in the middle of a recovery, with nothing of the first stay left. */
	rig.data.drop = 1;
	RUN_UNTIL(rig.info.tcpi_ca_state == TCP_CA_Recovery);
	cwnd = rig.info.tcpi_snd_ssthresh;
	rig_choose(rig.sender, rig.name);
	RUN_UNTIL(rig.info.tcpi_snd_cwnd > cwnd && rig.info.tcpi_ca_state == TCP_CA_Open);
	assert_int_equal(rig_flow().w_max, cwnd);
	rig_lose_at(0);
	assert_int_equal(rig_flow().congestion_events, 1);
	assert_int_equal(rig_totals().flows_opened, 2);
}

TEST(a_flow_is_listed_from_open_to_close)
{
	struct cubic_flow_info flow;
	struct stat netns;

	rig_prepare(20, "", 0);
	rig_connect();
	assert_int_equal(fstat(rig.sender_host.netns, &netns), 0);
	flow = rig_flow();
	assert_int_equal(flow.netns, netns.st_ino);
	assert_int_equal(flow.cwnd, 10);
	assert_int_equal(flow.mptcp_token, 0);

	rig.to_send = 100000;
	rig_drain();
	flow = rig_flow();
	assert_int_equal(flow.cwnd, rig.info.tcpi_snd_cwnd);
	assert_int_equal(flow.min_rtt_us, rig.info.tcpi_min_rtt);
	assert_int_equal(flow.mss, rig.info.tcpi_snd_mss);

	rig_abort();
	assert_int_equal(rig_flows(NULL, 0), 0);
	assert_int_equal(rig_totals().flows_closed, 1);
}

TEST(the_record_is_refreshed_once_a_round)
{
	uint64_t updated_us = 0, start_us;
	int refreshes = 0;

	rig_start(40, "slow_start=reno");
	rig.data.packet_us = 400;
	rig_lose_at(60);
	rig_round();
	start_us = monotonic_us();
	for (int ack = 0; ack < 600; ack++) {
		uint64_t acked = rig.info.tcpi_bytes_acked, seen_us;

		RUN_UNTIL(rig.info.tcpi_bytes_acked > acked);
		seen_us = rig_flow().updated_us;
		refreshes += seen_us != updated_us;
		updated_us = seen_us;
	}
	assert_between(refreshes / ((double)(monotonic_us() - start_us) / rig.info.tcpi_rtt), 0.5,
		       1.5);
}

TEST(a_full_map_is_counted_and_does_not_touch_control)
{
	struct cubic_flow_info filler = {0};
	uint64_t key = 1;
	uint32_t cwnd;

	rig_prepare(10, "", 1);
	assert_int_equal(
		bpf_map_update_elem(rig.profiles.items->fds[PROFILE_FLOWS], &key, &filler, BPF_ANY),
		0);
	rig_connect();
	rig.to_send = BULK;
	cwnd = rig_lose_at(40);
	assert_near(rig.info.tcpi_snd_ssthresh, 0.7 * cwnd, 1);
	assert_int_equal(rig_totals().flows_unlisted, 1);
	assert_int_equal(rig_flow().cwnd, 0);

	bpf_map_delete_elem(rig.profiles.items->fds[PROFILE_FLOWS], &key);
	RUN_UNTIL(rig_flows(NULL, 0) == 1);
	assert_int_equal(rig_flow().congestion_events, 1);
}

static void check_lost_syn(bool choose_late)
{
	rig_prepare(10, "", 0);
	rig.choose_late = choose_late;
	/* The first SYN is answered only after it has been sent again. */
	rig.acks.stall_us = monotonic_us() + 1300000;
	rig_connect();
	assert_true(rig.info.tcpi_total_retrans >= 1);
	assert_int_equal(rig.info.tcpi_snd_ssthresh, CUBIC_NO_SSTHRESH);
	assert_int_equal(rig_flow().phase, CUBIC_SLOW_START);
	assert_int_equal(rig_totals().timeouts, 0);
}

TEST(a_lost_syn_leaves_slow_start_whole)
{
	check_lost_syn(false);
}

TEST(so_it_does_for_a_socket_that_switched_while_connecting)
{
	check_lost_syn(true);
}

static void scribble(enum profile_fd map, uint64_t *seed, int round)
{
	static uint8_t bytes[4096 * sizeof(struct cubic_totals)];
	uint64_t key = 0;

	/* All zero, all ones, then random bytes of every magnitude. */
	for (size_t i = 0; i < 1024; i++)
		bytes[i] = round < 2 ? -round : (int)(random_next(seed) >> (24 + round % 8));
	if (map == PROFILE_FLOWS)
		assert_int_equal(bpf_map_get_next_key(rig.profiles.items->fds[map], NULL, &key), 0);
	assert_int_equal(bpf_map_update_elem(rig.profiles.items->fds[map], &key, bytes, BPF_ANY),
			 0);
}

TEST(any_bytes_in_the_maps_leave_the_window_sane)
{
	uint64_t seed = 1;

	rig_prepare(4, "", 16);
	rig_connect();
	rig.to_send = BULK;
	rig_lose_at(40);
	for (int round = 0; round < 24; round++) {
		uint32_t cwnd;

		scribble(PROFILE_TUNING, &seed, round);
		scribble(PROFILE_LISTENER, &seed, round);
		scribble(PROFILE_TOTALS, &seed, round);
		scribble(PROFILE_FLOWS, &seed, round);
		cwnd = rig_lose_at(30);
		assert_between(rig.info.tcpi_snd_ssthresh, fmax(2, 0.1 * cwnd - 1), cwnd);
		assert_in_range(cwnd, 30, 400);
		if (round < 2)
			assert_near(rig.info.tcpi_snd_ssthresh, 0.7 * cwnd, 1);
	}
}

TEST(fault_25_the_record_of_a_quiet_flow_is_current)
{
	rig_prepare(0, "", 0);
	rig_connect();
	for (uint64_t reply = 1; reply <= 5; reply++) {
		rig.to_send = 5000;
		rig_drain();
		/* The SYN counts as one. */
		assert_int_equal(rig_flow().bytes_acked, 5000 * reply + 1);
	}
	rig_abort();
	assert_int_equal(rig_totals().bytes_acked, 25000);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_process_that_is_not_root_can_choose_it),
		RIG_TEST(a_running_connection_can_switch_to_it_and_away),
		RIG_TEST(a_flow_is_listed_from_open_to_close),
		RIG_TEST(the_record_is_refreshed_once_a_round),
		RIG_TEST(a_lost_syn_leaves_slow_start_whole),
		RIG_TEST(so_it_does_for_a_socket_that_switched_while_connecting),
		RIG_TEST(fault_25_the_record_of_a_quiet_flow_is_current),
		/* Last, as each needs a profile of its own. */
		RIG_TEST(a_full_map_is_counted_and_does_not_touch_control),
		RIG_TEST(any_bytes_in_the_maps_leave_the_window_sane),
	};

	return rig_main(tests, COUNT_OF(tests), argc > 1 ? argv[1] : "*");
}
