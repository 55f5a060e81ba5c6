// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* What first flights teach later connections, and what connections to one peer share. */
#include "flow.h"
#include "rig.h"

#define RTT_MS 30
/* A path that holds 6, and 10 more in its queue. */
#define THIN_US    5000
#define THIN_QUEUE 10
/* rig.peer of a host in a /24. */
#define PEER(network, host) (256 * (network) + (host))
#define POOL                6

/* A connection sends 60 KB. Returns the first flight that it had. */
static uint32_t visit(int peer, bool thin)
{
	uint32_t first_flight;

	rig_bottleneck(thin ? THIN_US : 0, thin ? THIN_QUEUE : 0);
	rig.peer = peer;
	rig_connect();
	rig_reply(42);
	first_flight = rig_flow().first_flight;
	rig_close();
	return first_flight;
}

static void check_small(uint32_t first_flight)
{
	assert_in_range(first_flight, CUBIC_INITIAL_WINDOW, MEMORY_BOLD_FLIGHT / 2);
}

static void prepare(const char *parameters)
{
	rig_prepare(RTT_MS, parameters);
	rig_set("resume=off");
}

TEST(a_thin_peer_gets_a_small_first_flight_until_its_link_is_faster)
{
	prepare("");
	assert_int_equal(visit(1, true), MEMORY_BOLD_FLIGHT);
	check_small(rig_memory(128, NULL).first_flight / CUBIC_MILLI);
	check_small(visit(1, true));
	check_small(visit(1, false));
	for (int visits = 0; visit(1, false) < MEMORY_BOLD_FLIGHT; visits++)
		assert_true(visits < 3);
}

TEST(fault_31_a_few_thin_peers_do_not_slow_the_others)
{
	prepare("");
	for (int peer = 1; peer <= 3; peer++)
		for (int again = 0; again < 3; again++)
			visit(peer, true);
	assert_int_equal(visit(4, false), MEMORY_BOLD_FLIGHT);
	assert_int_equal(visit(PEER(1, 1), false), MEMORY_BOLD_FLIGHT);
}

TEST(fault_31_what_is_learned_can_be_seen_and_flushed)
{
	prepare("");
	visit(1, true);
	/* The peer, its network and all. */
	assert_true(rig_memory(120, NULL).first_flight && rig_memory(0, NULL).first_flight);
	rig_connect();
	assert_int_equal(rig_flush(), 3);
	/* A connection that opened meanwhile has not taken it up. */
	rig_bottleneck(0, 0);
	assert_int_equal(rig_flight(), MEMORY_BOLD_FLIGHT);
}

TEST(fault_31_and_it_lapses)
{
	prepare("resume_lifetime=1");
	visit(1, true);
	check_small(visit(1, true));
	rig_run_ms(1100);
	assert_int_equal(visit(1, true), MEMORY_BOLD_FLIGHT);
}

/* New thin peers, `stride` addresses apart, come until one is given less. */
static void teach_many(int stride)
{
	int peers = 0;

	prepare("");
	while (visit(1 + peers * stride, true) == MEMORY_BOLD_FLIGHT)
		assert_true(++peers < 4 * MEMORY_MEAN_DIVISOR);
	assert_true(peers >= MEMORY_MEAN_DIVISOR / 2);
}

TEST(a_network_of_thin_peers_gets_small_first_flights_and_no_other_does)
{
	teach_many(1);
	check_small(visit(PEER(0, 200), true));
	assert_int_equal(visit(PEER(1, 1), false), MEMORY_BOLD_FLIGHT);
}

TEST(where_all_networks_are_thin_a_new_one_gets_a_small_first_flight)
{
	teach_many(PEER(1, 0));
	check_small(visit(PEER(200, 1), true));
}

TEST(fault_33_a_needless_reduction_of_a_first_flight_teaches_nothing)
{
	rig_prepare(100, "resume=off");
	rig_connect();
	rig.data.late_us = 60000;
	rig_reply(42);
	assert_int_equal(rig_flow().undos, 1);
	rig_close();
	assert_int_equal(visit(0, false), MEMORY_BOLD_FLIGHT);
	for (int size = 0; size < CUBIC_FIRST_SIZES; size++)
		assert_int_equal(rig_totals().first_flights[size][CUBIC_VERDICT_LOST], 0);
}

/* A pool on a path that holds 62. Its connections open one by one, and each sends so much. */
static void open_pool(uint64_t segments)
{
	rig_prepare(50, "resume=off");
	rig_bottleneck(800, 0);
	for (int i = 0; i < POOL; i++) {
		rig_connect();
		rig_reply(segments);
		rig_park();
	}
	rig_run_ms(300);
	for (int i = 0; i < POOL; i++)
		rig.parked[i].to_send = BULK;
	rig_step();
}

static uint32_t window_of(int member)
{
	return rig_info(rig.parked[member].sender).tcpi_snd_cwnd;
}

TEST(fault_30_a_pools_first_flights_are_shared_when_they_leave_together)
{
	open_pool(1);
	assert_int_equal(window_of(0), MEMORY_BOLD_FLIGHT);
	assert_in_range(window_of(POOL - 1), CUBIC_INITIAL_WINDOW, FIRST_SHARED / POOL);
	assert_true(window_of(POOL - 1) < MEMORY_BOLD_FLIGHT);
}

/* What the others of a pool send together, in windows of the first. */
static double kept_windows(void)
{
	uint32_t sum = 0;

	open_pool(100);
	for (int i = 1; i < POOL; i++)
		sum += window_of(i);
	return (double)sum / window_of(0);
}

TEST(fault_30_so_are_its_kept_windows)
{
	/* 1/2 + ... + 1/6 is 1.45, where they would otherwise send 5. */
	assert_between(rig_median(kept_windows), 0.5, 2);
}

TEST(fault_37_a_window_grows_with_one_ack_for_each_flight)
{
	prepare("");
	visit(1, true);
	rig_bottleneck(200, 0);
	rig_connect();
	rig.to_send = BULK;
	for (int flight = 0; flight < 20 && rig.info.tcpi_snd_cwnd < 50; flight++) {
		uint64_t acked = rig.info.tcpi_bytes_acked;

		/* Only an ACK that finds no data on the way gets through. */
		RUN_UNTIL((rig.acks.cut = rig.data.head != rig.data.tail,
			   rig.info.tcpi_bytes_acked > acked));
	}
	check_small(rig_flow().first_flight);
	assert_true(rig.info.tcpi_snd_cwnd >= 50);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_thin_peer_gets_a_small_first_flight_until_its_link_is_faster),
		RIG_TEST(fault_31_a_few_thin_peers_do_not_slow_the_others),
		RIG_TEST(fault_31_what_is_learned_can_be_seen_and_flushed),
		RIG_TEST(fault_31_and_it_lapses),
		RIG_TEST(a_network_of_thin_peers_gets_small_first_flights_and_no_other_does),
		RIG_TEST(where_all_networks_are_thin_a_new_one_gets_a_small_first_flight),
		RIG_TEST(fault_33_a_needless_reduction_of_a_first_flight_teaches_nothing),
		RIG_TEST(fault_30_a_pools_first_flights_are_shared_when_they_leave_together),
		RIG_TEST(fault_30_so_are_its_kept_windows),
		RIG_TEST(fault_37_a_window_grows_with_one_ack_for_each_flight),
	};

	return rig_main(tests, COUNT_OF(tests), argc > 1 ? argv[1] : "*");
}
