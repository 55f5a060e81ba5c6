// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Loss, ECN, timeouts and undo. */
#include "rig.h"

#include <netinet/in.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* The window's fraction is carried, so the whole part of the product may be one more. */
static void check_kept(uint32_t cwnd, double beta)
{
	assert_in_range(rig.info.tcpi_snd_ssthresh, (uint32_t)(beta * cwnd + 1e-6),
			(uint32_t)(beta * (cwnd + 1)));
}

TEST(loss_keeps_0_7_over_ipv4_and_ipv6_connecting_and_accepted)
{
	rig_prepare(10, "", 0);
	for (int kind = 0; kind < 4; kind++) {
		struct cubic_flow_info flow;
		uint32_t cwnd;

		rig.ipv6 = kind & 1;
		rig.accepted = kind & 2;
		rig_connect();
		rig.to_send = BULK;
		cwnd = rig_lose_at(40);
		check_kept(cwnd, 0.7);
		flow = rig_flow();
		assert_near(flow.w_max, cwnd, 1);
		assert_int_equal(flow.ssthresh, rig.info.tcpi_snd_ssthresh);
		assert_int_equal(flow.congestion_events, 1);
		assert_string_equal(flow_address(flow.src).text, rig.ipv6 ? "fd09::1" : "10.9.0.1");
		assert_string_equal(flow_address(flow.dst).text, rig.ipv6 ? "fd09::2" : "10.9.0.2");
		assert_int_equal(rig.accepted ? flow.sport : flow.dport, 9438);
		rig_abort();
		rig_run_ms(50);
	}
	assert_int_equal(rig_totals().congestion_events, 4);
}

TEST(a_second_loss_below_w_max_converges_fast)
{
	uint32_t cwnd;

	rig_start(20, "slow_start=reno");
	rig_lose_at(100);
	cwnd = rig_lose_at(0);
	check_kept(cwnd, 0.7);
	assert_near(rig_flow().w_max, 0.85 * cwnd, 1.5);
	assert_int_equal(rig_totals().slow_start_exits[CUBIC_EXIT_LOSS], 1);
}

TEST(decrease_from_flight_follows_what_is_in_use)
{
	rig_start(20, "slow_start=reno decrease_from=flight");
	RUN_UNTIL(rig.info.tcpi_snd_cwnd >= 80);
	rig_drain();
	rig.data.drop = 1;
	rig.to_send = 20ULL * rig.info.tcpi_snd_mss;
	assert_true(rig_reduction() >= 80);
	assert_int_equal(rig.info.tcpi_snd_ssthresh, 14);
}

TEST(a_live_change_moves_no_window_and_shapes_the_next_reduction)
{
	uint32_t cwnd;

	rig_start(20, "slow_start=reno");
	rig_lose_at(100);
	rig_run_ms(300);
	cwnd = rig.info.tcpi_snd_cwnd;
	rig_set("beta=0.5 c=4");
	rig_round();
	rig_round();
	assert_between(rig.info.tcpi_snd_cwnd, cwnd, 1.1 * cwnd);
	assert_near(rig_flow().k_ms / 1000.0, cbrt((rig_flow().w_max - cwnd) / 4.0), 0.1);
	check_kept(rig_lose_at(0), 0.5);
}

static void start_with_ecn(void)
{
	rig_prepare(20, "slow_start=reno beta_ecn=0.85", 0);
	host_sysctl(&rig.sender_host, "ipv4/tcp_ecn", "1");
	host_sysctl(&rig.receiver_host, "ipv4/tcp_ecn", "1");
	rig_connect();
	rig.to_send = BULK;
	RUN_UNTIL(rig.info.tcpi_snd_cwnd >= 40);
}

TEST(ecn_uses_beta_ecn_and_a_later_loss_beta)
{
	start_with_ecn();
	rig.data.mark = 1;
	check_kept(rig_reduction(), 0.85);
	assert_int_equal(rig.info.tcpi_total_retrans, 0);
	assert_int_equal(rig_totals().slow_start_exits[CUBIC_EXIT_ECN], 1);
	rig_run_ms(100);
	check_kept(rig_lose_at(0), 0.7);
	assert_int_equal(rig_totals().ecn_events, 1);
	assert_int_equal(rig_totals().congestion_events, 2);
}

TEST(a_loss_in_a_marked_window_is_one_event_with_beta)
{
	start_with_ecn();
	rig.data.mark = 1;
	RUN_UNTIL(!rig.data.mark);
	rig_run_ms(2);
	RUN_UNTIL(rig.info.tcpi_ca_state == TCP_CA_CWR || rig.data.head != rig.data.tail);
	rig.data.drop = 1;
	check_kept(rig_reduction(), 0.7);
	assert_int_equal(rig_totals().ecn_events, 1);
	assert_int_equal(rig_totals().congestion_events, 1);
}

TEST(a_loss_repaired_by_a_tail_probe_is_no_ecn_event)
{
	uint32_t cwnd;

	start_with_ecn();
	host_sysctl(&rig.sender_host, "ipv4/tcp_slow_start_after_idle", "0");
	rig_drain();
	cwnd = rig.info.tcpi_snd_cwnd;
	/* The last of three, so that only a probe can find it. */
	rig.data.drop_every = rig.data.count + 3;
	rig.to_send = 3ULL * rig.info.tcpi_snd_mss;
	rig_drain();
	rig.to_send = 100;
	rig_drain();
	check_kept(cwnd, 0.7);
	assert_int_equal(rig_totals().congestion_events, 1);
	assert_int_equal(rig_totals().ecn_events + rig_totals().timeouts, 0);
}

/* The path holds 10. Of 27 segments 18 stay and not 18.9, so K is 2.82 s and not 2.73 s. */
TEST(behind_a_queue_a_reduction_is_in_whole_segments)
{
	uint32_t cwnd, kept;

	rig_start(20, "slow_start=reno fast_convergence=off");
	rig.data.packet_us = 2000;
	rig_lose_at(14);
	cwnd = rig_lose_at(27);
	kept = cwnd * 7 / 10;
	rig_round();
	assert_int_equal(rig.info.tcpi_snd_ssthresh, kept);
	assert_between(0.4 * pow(rig_flow().k_ms / 1000.0, 3), cwnd - kept - 0.05, cwnd - kept + 1);
}

TEST(lasting_ecn_brings_the_window_to_one_and_below_and_it_recovers)
{
	uint64_t start_us, first;

	start_with_ecn();
	rig_set("beta_ecn=auto");
	rig.data.mark = UINT32_MAX;
	RUN_UNTIL(rig.info.tcpi_snd_cwnd == 1 && rig_flow().cwnd == 1);
	start_us = monotonic_us();
	first = rig.data.count;
	RUN_UNTIL(rig.data.count == first + 6 || rig.info.tcpi_unacked > 1);
	assert_true(rig.info.tcpi_unacked <= 1);
	/* At one segment a round trip these would have taken six. */
	assert_true(monotonic_us() - start_us > 20ULL * rig.info.tcpi_min_rtt);
	rig.data.mark = 0;
	RUN_UNTIL(rig.info.tcpi_snd_cwnd >= 2);
	start_us = monotonic_us();
	RUN_UNTIL(rig.info.tcpi_snd_cwnd >= 5);
	assert_true(monotonic_us() - start_us < 2000000);
	assert_int_equal(rig.info.tcpi_snd_ssthresh, 2);
}

TEST(timeouts_reduce_once_and_restart_on_a_plateau)
{
	struct cubic_flow_info flow;
	uint32_t cwnd;

	rig_start(20, "slow_start=reno");
	rig_lose_at(80);
	rig.data.cut = true;
	RUN_UNTIL(rig.info.tcpi_ca_state == TCP_CA_Loss);
	cwnd = rig.open_cwnd;
	RUN_UNTIL(rig.info.tcpi_backoff == 2);
	assert_int_equal(rig.info.tcpi_snd_cwnd, 1);
	check_kept(cwnd, 0.7);
	assert_int_equal(rig_flow().phase, CUBIC_SLOW_START);
	assert_int_equal(rig_flow().timeouts, 2);

	rig.data.cut = false;
	RUN_UNTIL(rig.info.tcpi_snd_cwnd > rig.info.tcpi_snd_ssthresh);
	flow = rig_flow();
	assert_near(flow.w_max, rig.info.tcpi_snd_ssthresh, 1);
	assert_int_equal(flow.k_ms, 0);
	assert_int_equal(flow.undos, 0);
	assert_int_equal(rig_totals().timeouts, flow.timeouts);
}

/* Runs into a false alarm that `provoke` raises, and checks that the curve outlives it. */
static void check_undo(void (*provoke)(void), uint32_t timeouts)
{
	struct cubic_flow_info before, after;
	uint32_t cwnd;

	rig_start(40, "slow_start=reno");
	rig_lose_at(150);
	rig_run_ms(500);
	before = rig_flow();
	provoke();
	RUN_UNTIL(rig.info.tcpi_ca_state >= TCP_CA_Recovery);
	cwnd = rig.open_cwnd;
	check_kept(cwnd, 0.7);
	RUN_UNTIL(rig.info.tcpi_ca_state == TCP_CA_Open);
	rig_round();
	rig_round();

	after = rig_flow();
	assert_int_equal(after.undos, 1);
	assert_int_equal(rig_totals().undos, 1);
	assert_int_equal(after.timeouts, timeouts);
	assert_int_equal(after.w_max, before.w_max);
	assert_int_equal(after.k_ms, before.k_ms);
	assert_in_range(after.t_ms, before.t_ms, before.t_ms + 400);
	assert_in_range(rig.info.tcpi_snd_cwnd, cwnd, before.w_max - 20);
}

static void stall_acks(void)
{
	/* A tail probe would put the timeout off. */
	host_sysctl(&rig.sender_host, "ipv4/tcp_early_retrans", "0");
	rig.acks.stall_us = monotonic_us() + 2ULL * rig.info.tcpi_rto;
}

static void reorder(void)
{
	rig.data.late_us = 25000;
}

TEST(fault_08_a_spurious_timeout_is_undone)
{
	check_undo(stall_acks, 1);
}

TEST(a_spurious_retransmit_is_undone)
{
	check_undo(reorder, 0);
}

/* Whether any packet that a raw socket has seen has TCP's CWR flag. */
static bool saw_cwr(int raw)
{
	uint8_t packet[WIRE_MTU];
	bool seen = false;

	while (recv(raw, packet, sizeof(packet), 0) > 0)
		seen |= packet[4 * (packet[0] & 0xf) + 13] & 0x80;
	return seen;
}

TEST(an_undo_withdraws_a_cwr_that_is_not_yet_sent)
{
	int raw;

	start_with_ecn();
	rig_drain();
	rig.data.late_us = 15000;
	rig.to_send = 10ULL * rig.info.tcpi_snd_mss;
	rig_drain();
	RUN_UNTIL(rig_totals().undos == 1);

	host_enter(&rig.receiver_host);
	raw = socket(AF_INET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_TCP);
	assert_true(raw >= 0);
	rig.to_send = 100;
	rig_drain();
	assert_false(saw_cwr(raw));
	/* A reduction that stands is announced. */
	rig.data.mark = 1;
	for (int i = 0; i < 2; i++) {
		rig.to_send = rig.info.tcpi_snd_mss;
		rig_drain();
	}
	assert_true(saw_cwr(raw));
	close(raw);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(loss_keeps_0_7_over_ipv4_and_ipv6_connecting_and_accepted),
		RIG_TEST(a_second_loss_below_w_max_converges_fast),
		RIG_TEST(decrease_from_flight_follows_what_is_in_use),
		RIG_TEST(a_live_change_moves_no_window_and_shapes_the_next_reduction),
		RIG_TEST(ecn_uses_beta_ecn_and_a_later_loss_beta),
		RIG_TEST(a_loss_in_a_marked_window_is_one_event_with_beta),
		RIG_TEST(a_loss_repaired_by_a_tail_probe_is_no_ecn_event),
		RIG_TEST(behind_a_queue_a_reduction_is_in_whole_segments),
		RIG_TEST(lasting_ecn_brings_the_window_to_one_and_below_and_it_recovers),
		RIG_TEST(timeouts_reduce_once_and_restart_on_a_plateau),
		RIG_TEST(fault_08_a_spurious_timeout_is_undone),
		RIG_TEST(a_spurious_retransmit_is_undone),
		RIG_TEST(an_undo_withdraws_a_cwr_that_is_not_yet_sent),
	};

	return rig_main(tests, COUNT_OF(tests), argc > 1 ? argv[1] : "*");
}
