// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Careful Resume, and its memory of peers. */
#include "../../tools/wire/tun.h"
#include "flow.h"
#include "rig.h"

#include <arpa/inet.h>
#include <bpf/bpf.h>

/* 30 Mbit/s and 80 ms. */
#define PACKET_US 400
#define RTT_MS    80
#define BDP       200

static struct cubic_peer_key key;

static struct cubic_peer remembered(void)
{
	return rig_memory(128, &key);
}

static void remember(struct cubic_peer peer)
{
	assert_int_equal(
		bpf_map_update_elem(rig.profiles.items->fds[PROFILE_PEERS], &key, &peer, BPF_ANY),
		0);
}

static void first_visit(const char *parameters)
{
	rig_prepare(RTT_MS, "initial_window=kernel");
	rig_set(parameters);
	rig_bottleneck(PACKET_US, 0);
	rig_connect();
	rig_reply(900);
	rig_close();
	assert_true(remembered().bytes);
}

/* Opens another connection, and runs until its first flight is acknowledged. Returns its window. */
static uint32_t next_visit(void)
{
	rig_connect();
	rig.to_send = BULK;
	rig_step();
	rig_rounds(1);
	return rig.info.tcpi_snd_cwnd;
}

static void check_no_jump(void)
{
	assert_in_range(next_visit(), 1, 40);
	rig_rounds(1);
	assert_int_equal(rig_totals().outcomes[CUBIC_OUTCOME_RESUMED], 0);
}

/* Opens another connection, and runs until it jumps. Returns the window. */
static uint32_t jump(void)
{
	rig_connect();
	rig.to_send = BULK;
	RUN_UNTIL(rig_flow().phase == CUBIC_RESUMING || rig.info.tcpi_bytes_acked > BDP * SEGMENT);
	assert_int_equal(rig_flow().phase, CUBIC_RESUMING);
	return rig_flow().cwnd;
}

TEST(a_second_connection_jumps_to_half_of_what_the_first_proved)
{
	struct cubic_peer peer;

	first_visit("");
	peer = remembered();
	assert_between(peer.bytes / (double)SEGMENT, 0.7 * BDP, 1.2 * BDP);
	assert_near(peer.rtt_us, RTT_MS * 1000, 2000);
	assert_int_equal(jump(), peer.bytes / SEGMENT / 2);
	assert_true(rig_flow().paced);
	assert_true(remembered().user);
	RUN_UNTIL(rig_flow().phase != CUBIC_RESUMING);
	rig_close();
	assert_true(remembered().bytes && !remembered().user);
	assert_int_equal(rig_totals().outcomes[CUBIC_OUTCOME_RESUMED], 1);
}

TEST(an_entry_in_use_serves_no_other_connection)
{
	struct cubic_peer peer;

	first_visit("");
	peer = remembered();
	peer.user = 1;
	remember(peer);
	check_no_jump();
}

TEST(a_changed_rtt_discards_the_entry)
{
	first_visit("");
	rig.data.delay_us = rig.acks.delay_us = RTT_MS * 200;
	check_no_jump();
	assert_false(remembered().bytes);
}

TEST(so_does_age)
{
	first_visit("resume_lifetime=1");
	rig_run_ms(1200);
	check_no_jump();
	assert_false(remembered().bytes);
}

TEST(a_loss_retreats_and_nothing_is_remembered)
{
	first_visit("");
	rig.data.drop_at = rig.data.full_count + 15;
	assert_true(jump() > 60);
	RUN_UNTIL(rig.info.tcpi_ca_state == TCP_CA_Recovery);
	assert_int_equal(rig_flow().phase, CUBIC_RETREAT);
	/* Fault 35: down at once to half of what has got through, and not by PRR. */
	RUN_UNTIL(rig.info.tcpi_total_retrans);
	rig_run_ms(10);
	assert_in_range(rig.info.tcpi_snd_cwnd, 2, 20);
	RUN_UNTIL(rig.info.tcpi_snd_cwnd > 45 && rig.info.tcpi_ca_state == TCP_CA_Open);
	rig_close();
	assert_false(remembered().bytes);
	assert_int_equal(rig_totals().outcomes[CUBIC_OUTCOME_RETREATED], 1);
}

TEST(fault_33_a_needless_retreat_leaves_the_peer_remembered)
{
	first_visit("");
	jump();
	rig.data.late_us = RTT_MS * 600;
	RUN_UNTIL(rig_flow().phase == CUBIC_RETREAT);
	RUN_UNTIL(rig_flow().undos);
	rig_rounds(3);
	rig_close();
	assert_true(remembered().bytes >= BDP / 2 * SEGMENT);
}

static void bind_to_address(int socket)
{
	struct sockaddr_in local = {.sin_family = AF_INET, .sin_addr = {inet_addr("10.9.1.1")}};

	assert_int_equal(bind(socket, (struct sockaddr *)&local, sizeof(local)), 0);
}

static void bind_to_device(int socket)
{
	assert_int_equal(
		setsockopt(socket, SOL_SOCKET, SO_BINDTODEVICE, TUN_NAME, sizeof(TUN_NAME)), 0);
}

TEST(fault_34_an_entry_is_for_one_local_address_and_device)
{
	void (*const bindings[])(int) = {bind_to_address, bind_to_device};

	first_visit("");
	for (size_t i = 0; i < COUNT_OF(bindings); i++) {
		rig.on_socket = bindings[i];
		check_no_jump();
		rig_abort();
		rig_settle();
	}
	rig.on_socket = NULL;
	jump();
}

TEST(fault_35_a_jump_is_paced_over_a_round_trip_and_then_lapses)
{
	uint32_t cwnd;

	first_visit("");
	rig_connect();
	rig_reply(10);
	rig.to_send = 40 * SEGMENT;
	rig_step();
	cwnd = rig.info.tcpi_snd_cwnd;
	assert_int_equal(cwnd, remembered().bytes / SEGMENT / 2);
	assert_near(rig.info.tcpi_pacing_rate * (rig.info.tcpi_rtt / 1e6) / SEGMENT, cwnd, 1);
	/* What it did not use is taken back, so only slow start from 40 is left. */
	RUN_UNTIL(rig.info.tcpi_bytes_acked > 11 * SEGMENT);
	assert_in_range(rig.info.tcpi_snd_cwnd, 20, 50);
}

TEST(fault_35_a_jump_has_a_limit)
{
	struct cubic_peer peer;

	first_visit("initial_window=auto");
	peer = remembered();
	peer.bytes = UINT32_MAX;
	remember(peer);
	assert_int_equal(jump(), MEMORY_MAX_JUMP);
}

static void small_mss(int socket)
{
	rig_option(socket, IPPROTO_TCP, TCP_MAXSEG, 300);
}

TEST(fault_35_a_small_mss_gets_no_more_segments)
{
	uint64_t saved;

	first_visit("");
	saved = remembered().bytes / SEGMENT;
	rig.on_socket = small_mss;
	assert_int_equal(jump(), saved / 2);
}

TEST(fault_35_a_lost_syn_stops_the_jump)
{
	first_visit("");
	rig.lose_syn = true;
	check_no_jump();
}

/* As if other CPUs were at work on every entry, or had finished. */
static void set_locks(uint64_t taken)
{
	rig_reusable(!taken);
	for (uint32_t lock = 0; !bpf_map_update_elem(rig.maps[RIG_LOCKS], &lock, &taken, BPF_ANY);)
		lock++;
}

TEST(fault_36_an_entry_that_another_cpu_holds_is_left_alone)
{
	struct cubic_peer before, after;

	first_visit("");
	before = remembered();
	set_locks(1);
	check_no_jump();
	rig_close();
	after = remembered();
	assert_memory_equal(&before, &after, sizeof(before));

	set_locks(0);
	jump();
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_second_connection_jumps_to_half_of_what_the_first_proved),
		RIG_TEST(an_entry_in_use_serves_no_other_connection),
		RIG_TEST(a_changed_rtt_discards_the_entry),
		RIG_TEST(so_does_age),
		RIG_TEST(a_loss_retreats_and_nothing_is_remembered),
		RIG_TEST(fault_33_a_needless_retreat_leaves_the_peer_remembered),
		RIG_TEST(fault_34_an_entry_is_for_one_local_address_and_device),
		RIG_TEST(fault_35_a_jump_is_paced_over_a_round_trip_and_then_lapses),
		RIG_TEST(fault_35_a_jump_has_a_limit),
		RIG_TEST(fault_35_a_small_mss_gets_no_more_segments),
		RIG_TEST(fault_35_a_lost_syn_stops_the_jump),
		RIG_TEST(fault_36_an_entry_that_another_cpu_holds_is_left_alone),
	};

	return rig_main(tests, COUNT_OF(tests), argc > 1 ? argv[1] : "*");
}
