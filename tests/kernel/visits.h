/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* For the tests of Careful Resume: a connection that fills a path, and those that follow it. */
#ifndef CUBIC_VISITS_H
#define CUBIC_VISITS_H

#include "rig.h"

#include <bpf/bpf.h>

/* 30 Mbit/s and 80 ms. */
#define PACKET_US 400
#define RTT_MS    80
#define BDP       200

static inline struct cubic_peer remembered(void)
{
	return rig_memory(128, NULL);
}

static inline void remember(struct cubic_peer peer)
{
	int map = rig.profiles.items->fds[PROFILE_PEERS];
	struct cubic_peer_key key;

	rig_memory(128, &key);
	assert_int_equal(bpf_map_update_elem(map, &key, &peer, BPF_EXIST), 0);
}

static inline void first_visit(const char *parameters)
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
static inline uint32_t next_visit(void)
{
	rig_connect();
	rig.to_send = BULK;
	rig_step();
	rig_rounds(1);
	return rig.info.tcpi_snd_cwnd;
}

static inline void check_no_jump(void)
{
	assert_in_range(next_visit(), 1, BDP / 3);
	rig_rounds(1);
	assert_int_equal(rig_totals().outcomes[CUBIC_OUTCOME_RESUMED], 0);
}

/* Opens another connection, and runs until it jumps. Returns the window. */
static inline uint32_t jump(void)
{
	rig_connect();
	rig.to_send = BULK;
	RUN_UNTIL(rig_flow().phase == CUBIC_RESUMING || rig.info.tcpi_bytes_acked > BDP * SEGMENT);
	assert_int_equal(rig_flow().phase, CUBIC_RESUMING);
	return rig_flow().cwnd;
}

#endif
