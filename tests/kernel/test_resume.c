// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Careful Resume, and its memory of peers. */
#include "rig.h"

#include <bpf/bpf.h>

/* 60 Mbit/s and 40 ms. */
#define PACKET_US 200
#define RTT_MS    40
#define BDP       200
#define SEGMENT   1448ULL

static struct cubic_peer_key key;
static struct cubic_peer peer;

static int peers_fd(void)
{
	return rig.profiles.items->fds[PROFILE_PEERS];
}

/* Reads the one entry, if there is one. */
static bool remembered(void)
{
	return !bpf_map_get_next_key(peers_fd(), NULL, &key) &&
	       !bpf_map_lookup_elem(peers_fd(), &key, &peer);
}

static void first_visit(const char *parameters)
{
	rig_prepare(RTT_MS, parameters, 0);
	/* A receiver whose window is open from the start. */
	host_sysctl(&rig.receiver_host, "ipv4/tcp_rmem", "4096 2000000 6000000");
	host_sysctl(&rig.sender_host, "ipv4/tcp_wmem", "4096 2000000 4000000");
	rig.data.packet_us = PACKET_US;
	rig_connect();
	rig.to_send = 900 * SEGMENT;
	rig_close();
	assert_true(remembered());
}

/* Opens another connection, and runs until its first flight is acknowledged. Returns its window. */
static uint32_t next_visit(void)
{
	rig_connect();
	rig.to_send = BULK;
	RUN_UNTIL(rig.info.tcpi_bytes_acked > 10 * SEGMENT);
	return rig.info.tcpi_snd_cwnd;
}

TEST(a_second_connection_jumps_to_half_of_what_the_first_proved)
{
	first_visit("");
	assert_between(peer.bytes / (double)SEGMENT, 0.7 * BDP, 1.2 * BDP);
	assert_near(peer.rtt_us, RTT_MS * 1000, 2000);
	assert_int_equal(next_visit(), peer.bytes / SEGMENT / 2);
	assert_int_equal(rig_flow().phase, CUBIC_RESUMING);
	assert_true(rig_flow().paced);
	assert_true(remembered() && peer.user);
	RUN_UNTIL(rig_flow().phase != CUBIC_RESUMING);
	rig_close();
	assert_true(remembered() && !peer.user);
	assert_int_equal(rig_totals().outcomes[CUBIC_OUTCOME_RESUMED], 1);
}

TEST(an_entry_in_use_serves_no_other_connection)
{
	first_visit("");
	peer.user = 1;
	assert_int_equal(bpf_map_update_elem(peers_fd(), &key, &peer, BPF_EXIST), 0);
	/* A rapid start: the first visit had the link to itself, and has warned nobody. */
	assert_in_range(next_visit(), 30, 40);
}

TEST(a_changed_rtt_discards_the_entry)
{
	first_visit("");
	rig.data.delay_us = rig.acks.delay_us = RTT_MS * 200;
	assert_in_range(next_visit(), 20, 40);
	assert_false(remembered());
}

TEST(so_does_age)
{
	first_visit("resume_lifetime=1");
	rig_run_ms(1200);
	assert_in_range(next_visit(), 20, 40);
	assert_false(remembered());
}

TEST(a_loss_retreats_and_nothing_is_remembered)
{
	uint32_t jump;

	first_visit("");
	rig.data.packet_us *= 10;
	rig.data.queue = 15;
	rig.data.drop_at = rig.data.full_count + 30;
	jump = next_visit();
	assert_true(jump > 60);
	RUN_UNTIL(rig.info.tcpi_ca_state == TCP_CA_Recovery);
	assert_int_equal(rig_flow().phase, CUBIC_RETREAT);
	assert_in_range(rig.info.tcpi_snd_ssthresh, 2, 20);
	rig.data.packet_us /= 10;
	rig.data.queue = 0;
	RUN_UNTIL(rig.info.tcpi_snd_cwnd > 45 && rig.info.tcpi_ca_state == TCP_CA_Open);
	rig_close();
	assert_false(remembered());
	assert_int_equal(rig_totals().outcomes[CUBIC_OUTCOME_RETREATED], 1);
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_second_connection_jumps_to_half_of_what_the_first_proved),
		RIG_TEST(an_entry_in_use_serves_no_other_connection),
		RIG_TEST(a_changed_rtt_discards_the_entry),
		RIG_TEST(so_does_age),
		RIG_TEST(a_loss_retreats_and_nothing_is_remembered),
	};

	return rig_main(tests, COUNT_OF(tests), argc > 1 ? argv[1] : "*");
}
