// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Pacing, the rapid start and its landing, regrowth, and policers. */
#include "rig.h"

#include <sys/socket.h>

/* 30 Mbit/s and 40 ms. */
#define PACKET_US 400
#define RTT_MS    40
#define BDP       100

static void start(const char *parameters, uint32_t queue)
{
	rig_prepare(RTT_MS, parameters, 0);
	rig.data.packet_us = PACKET_US;
	rig.data.queue = queue;
	rig_connect();
	rig.to_send = BULK;
}

static void run_to_exit(void)
{
	RUN_UNTIL(rig.info.tcpi_snd_ssthresh != CUBIC_NO_SSTHRESH);
}

TEST(start_up_is_rapid_and_paced_and_what_follows_is_not_paced)
{
	start("", BDP);
	RUN_UNTIL(rig.info.tcpi_bytes_acked > 10ULL * rig.info.tcpi_snd_mss);
	assert_in_range(rig.info.tcpi_snd_cwnd, 34, 40);
	RUN_UNTIL(rig_flow().phase == CUBIC_PIPE_CHECK);
	assert_true(rig_flow().paced);
	run_to_exit();
	rig_round();
	assert_false(rig_flow().paced);
	assert_in_range(rig.info.tcpi_snd_ssthresh, BDP, 2 * BDP);
	assert_int_equal(rig.info.tcpi_total_retrans, 0);
}

TEST(the_preset_doubles_and_never_paces)
{
	start("preset=rfc9438", 0);
	RUN_UNTIL(rig.info.tcpi_bytes_acked > 10ULL * rig.info.tcpi_snd_mss);
	assert_int_equal(rig.info.tcpi_snd_cwnd, 20);
	RUN_UNTIL(rig_flow().cwnd > BDP);
	assert_false(rig_flow().paced);
}

TEST(an_applications_own_pacing_stays)
{
	start("", BDP);
	RUN_UNTIL(rig_flow().paced);
	rig_option(rig.sender, SOL_SOCKET, SO_MAX_PACING_RATE, 5000000);
	run_to_exit();
	rig_drain();
	assert_true(rig_flow().paced);
	rig_run_ms(300);
	rig.to_send = 100000;
	rig_step();
	assert_true(rig.info.tcpi_pacing_rate <= 5000000);
	assert_int_equal(rig.info.tcpi_max_pacing_rate, 5000000);
}

TEST(the_first_recovery_lands_on_what_the_path_holds)
{
	start("", 15);
	/* The link slows to a half while the window grows for the old one. */
	RUN_UNTIL(rig.info.tcpi_snd_cwnd >= BDP);
	rig.data.packet_us *= 2;
	assert_true(rig_reduction() > BDP);
	assert_in_range(rig.info.tcpi_snd_ssthresh, 40, BDP / 2 + 15 + 10);
}

TEST(fault_19_a_flow_that_has_met_no_congestion_finds_a_faster_link_at_once)
{
	start("", 0);
	rig.data.packet_us = 5 * PACKET_US;
	run_to_exit();
	assert_in_range(rig.info.tcpi_snd_cwnd, BDP / 5, BDP / 2);
	rig.data.packet_us = PACKET_US / 2.0;
	for (int round = 0; round < 7; round++)
		rig_round();
	assert_true(rig.info.tcpi_snd_cwnd >= 2 * BDP);
	assert_int_equal(rig_totals().outcomes[CUBIC_OUTCOME_REGROWN], 1);
}

static void check_bunches(struct wire *wire)
{
	rig_prepare(20, "", 0);
	rig.data.packet_us = wire_packet_us(100e6);
	rig.data.queue = 333;
	wire->bunch_us = 8000;
	rig_connect();
	rig.to_send = BULK;
	run_to_exit();
	rig_round();
	rig_round();
	/* The path holds 165, and an overshoot of slow start loses several hundred. */
	assert_true(rig.info.tcpi_snd_ssthresh >= 165);
	assert_in_range(rig.info.tcpi_total_retrans, 0, 100);
}

TEST(fault_22_bunched_data_does_not_hide_a_full_path)
{
	check_bunches(&rig.data);
}

TEST(fault_22_nor_do_bunched_acks)
{
	check_bunches(&rig.acks);
}

TEST(a_policed_flow_falls_to_the_rate_that_passes)
{
	rig_prepare(RTT_MS, "", 0);
	rig.data.packet_us = PACKET_US / 10.0;
	/* 20 in a round trip. */
	rig.data.police_packet_us = 2000;
	rig.data.police_packets = 200;
	rig_connect();
	rig.to_send = BULK;
	assert_true(rig_reduction() > 200);
	/* Within a factor of two: a recovery that ends waiting for a timer has delivered less. */
	assert_in_range(rig.info.tcpi_snd_ssthresh, 10, 40);
	assert_true(rig_flow().outcomes & 1U << CUBIC_OUTCOME_POLICED);
}

/* The window of a new connection once its first flight is acknowledged. */
static uint32_t second_window(void)
{
	rig_abort();
	rig_run_ms(300);
	rig_connect();
	rig.to_send = BULK;
	RUN_UNTIL(rig.info.tcpi_bytes_acked > 10ULL * rig.info.tcpi_snd_mss);
	return rig.info.tcpi_snd_cwnd;
}

static void meet_a_crowd(void)
{
	RUN_UNTIL(rig.info.tcpi_snd_cwnd >= 50);
	/* What a competitor would leave of the link. */
	rig.data.packet_us *= 2;
	run_to_exit();
	rig.data.packet_us /= 2;
}

TEST(a_flow_that_finds_a_crowd_warns_the_next_to_its_peer_and_no_other)
{
	start("resume=off", 0);
	host_ip(&rig.receiver_host, "route add local 10.9.0.128/25 dev lo");
	assert_true(second_window() > 30);
	for (int i = 0; i < 5; i++) {
		meet_a_crowd();
		assert_int_equal(second_window(), 20);
	}
	rig.peer = 128;
	assert_true(second_window() > 30);
}

TEST(crowds_at_several_peers_warn_a_new_one)
{
	start("resume=off", 0);
	host_ip(&rig.receiver_host, "route add local 10.9.0.128/25 dev lo");
	for (rig.peer = 128; rig.peer < 136 && second_window() > 20; rig.peer++)
		meet_a_crowd();
	/* It takes more than three if they pass for clear before they meet it. */
	assert_in_range(rig.peer - 128, 3, 5);
	/* Start-ups that find the link free take the warning back. */
	for (int i = 0; i < 4; i++, rig.peer++) {
		RUN_UNTIL(rig.info.tcpi_snd_cwnd >= 80);
		if (second_window() > 30)
			return;
	}
	fail_msg("the warning stayed");
}

TEST(an_overflow_warns_too_and_a_loss_with_no_queue_does_not)
{
	start("resume=off", BDP / 4);
	rig.data.drop_at = 15;
	rig_reduction();
	assert_true(second_window() > 30);
	rig_reduction();
	assert_int_equal(second_window(), 20);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(start_up_is_rapid_and_paced_and_what_follows_is_not_paced),
		RIG_TEST(the_preset_doubles_and_never_paces),
		RIG_TEST(an_applications_own_pacing_stays),
		RIG_TEST(the_first_recovery_lands_on_what_the_path_holds),
		RIG_TEST(fault_19_a_flow_that_has_met_no_congestion_finds_a_faster_link_at_once),
		RIG_TEST(fault_22_bunched_data_does_not_hide_a_full_path),
		RIG_TEST(fault_22_nor_do_bunched_acks),
		RIG_TEST(a_policed_flow_falls_to_the_rate_that_passes),
		RIG_TEST(a_flow_that_finds_a_crowd_warns_the_next_to_its_peer_and_no_other),
		RIG_TEST(crowds_at_several_peers_warn_a_new_one),
		RIG_TEST(an_overflow_warns_too_and_a_loss_with_no_queue_does_not),
	};

	return rig_main(tests, COUNT_OF(tests), argc > 1 ? argv[1] : "*");
}
