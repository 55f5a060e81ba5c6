/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * A real TCP connection on a profile as good as new, between two test hosts. One thread plays
 * both applications and the wire, so a test can look at the sender after every single ACK.
 */
#ifndef CUBIC_RIG_H
#define CUBIC_RIG_H

#include "../../tools/wire/wire.h"
#include "base/monotonic.h"
#include "host.h"
#include "profile/flows.h"

/* The loader and cmocka both have a macro of this name. */
#undef fail
#include "../unit/check.h"

#include <linux/tcp.h>

#define BULK UINT64_MAX

#define RIG_TEST(name) cmocka_unit_test_teardown(name, rig_teardown)

/* Runs the connection until a condition holds, and fails if it does not within a minute. */
#define RUN_UNTIL(condition)                                                            \
	for (uint64_t give_up_us = monotonic_us() + 60000000; !(condition); rig_step()) \
		if (monotonic_us() > give_up_us)                                        \
	fail_msg("never happened: %s", #condition)

struct rig {
	/* Set before rig_connect(). */
	bool ipv6;
	bool accepted;         /* the sender is the side that listens */
	bool choose_late;      /* it chooses the algorithm after calling connect() */
	int peer;              /* N to reach the receiver at 10.9.0.N, and not its first address */
	int protocols[2];      /* of the sender and the receiver; 0 is TCP */
	const char *algorithm; /* the profile, unless changed */

	uint64_t to_send;  /* bytes, or BULK */
	uint64_t received; /* by the receiver, over all connections */
	struct wire data, acks;

	struct host sender_host, receiver_host;
	int sender, receiver, listener;
	struct tcp_info info; /* the sender's, as of the last step */
	uint32_t open_cwnd;   /* its cwnd when it was last not reducing it */
	char name[CUBIC_NAME_SIZE];
	struct profile_list profiles;
};

extern struct rig rig;
/* The longest that the machine has kept the wire from running. */
extern uint64_t rig_stall_us;

/* Runs the tests whose names match a shell pattern, and returns how many failed. */
int rig_main(const struct CMUnitTest *tests, size_t count, const char *pattern);

/*
 * Provides a profile with space-separated KEY=VALUE parameters, and builds a path for it. With a
 * `max_flows`, the profile serves no other test.
 */
void rig_prepare(uint32_t rtt_ms, const char *parameters, uint32_t max_flows);
/* Opens the connection, with nothing to send. */
void rig_connect(void);
/* Both of those, and a bulk transfer. */
void rig_start(uint32_t rtt_ms, const char *parameters);
/* Closes the connection with a reset. */
void rig_abort(void);
/* Drains the connection and closes it in good order. rig_connect() can then open another. */
void rig_close(void);
/* Takes down all but the profile, also after a failure. */
int rig_teardown(void **state);
/* Unloads the profile, unless the caller named it in CUBIC_TEST_PROFILE and it is fit for reuse. */
int rig_finish(void);

/* Lets the applications act, and delivers the next packet or waits a little. */
void rig_step(void);
void rig_run_ms(uint32_t ms);
/* Runs a bulk transfer for one round trip. */
void rig_round(void);
/* Stops sending, and runs until all is acknowledged. */
void rig_drain(void);

/*
 * The receiver sends a request, and the sender answers it after `think_ms`. Runs until the whole
 * reply has arrived, and returns how long the receiver waited, in seconds.
 */
double rig_request(uint64_t reply_bytes, uint32_t think_ms);

/* Runs through the next reduction, which the wire's script causes. Returns cwnd before it. */
uint32_t rig_reduction(void);
/* Loses one packet once cwnd has reached this value, and runs through the reduction. */
uint32_t rig_lose_at(uint32_t cwnd);

/* Sets an int option on a socket. */
void rig_option(int socket, int level, int name, int value);
/* Chooses a socket's congestion control. */
void rig_choose(int socket, const char *algorithm);
/* Changes the profile's parameters. */
void rig_set(const char *parameters);

/* The profile's records, of which the first `size` are stored. Returns how many there are. */
size_t rig_flows(struct cubic_flow_info *flows, size_t size);
/* The sender's record, which must be the only one. */
struct cubic_flow_info rig_flow(void);
struct cubic_totals rig_totals(void);

#endif
