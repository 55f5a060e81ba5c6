// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The wire on a made-up clock, where every figure can be exact. wire.bats has it on a kernel. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmocka.h>

#include "../../tools/wire/wire.h"

#define START_US 1000000

static struct wire wire;
static int ends[2];
static uint64_t now_us;
static int sent;

static int set_up(void **state)
{
	(void)state;
	now_us = START_US;
	sent = 0;
	wire.zero_us = START_US;
	return socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0, ends);
}

static int tear_down(void **state)
{
	(void)state;
	wire_clear(&wire);
	return close(ends[0]) || close(ends[1]);
}

/* Packets carry their number, from 1. */
static void offer(int count, int length)
{
	int packet[WIRE_MTU / sizeof(int)] = {0};

	while (count--) {
		packet[0] = ++sent;
		wire_send(&wire, packet, length, now_us);
	}
}

/* Moves the clock to the next delivery, and returns that packet's number; 0 if there is none. */
static int next(void)
{
	int number;

	while (!wire_deliver(&wire, ends[0], now_us)) {
		if (wire_due_us(&wire) == UINT64_MAX)
			return 0;
		assert_true(wire_due_us(&wire) > now_us);
		now_us = wire_due_us(&wire);
	}
	assert_int_equal(read(ends[1], &number, sizeof(number)), sizeof(number));
	return number;
}

#define expect(number, after_us)                               \
	do {                                                   \
		assert_int_equal(next(), number);              \
		assert_int_equal(now_us - START_US, after_us); \
	} while (0)

static void the_queue_holds_so_many_and_follows_a_new_rate(void **state)
{
	(void)state;
	wire.packet_us = wire_packet_us(12112e3);
	wire.queue = 2;
	wire.delay_us = 5000;
	offer(5, WIRE_MTU);
	assert_int_equal(wire.queue_drops, 2);
	assert_int_equal(wire.backlog_bytes, 2 * WIRE_FRAME_BYTES);
	wire.packet_us /= 10;
	expect(1, 6000);
	expect(2, 6100);
	expect(3, 6200);
	assert_int_equal(next(), 0);
}

static void a_shorter_delay_keeps_the_order(void **state)
{
	(void)state;
	wire.delay_us = 9000;
	offer(1, 52);
	wire.delay_us = 1000;
	offer(1, 52);
	expect(1, 9000);
	expect(2, 9000);
	offer(1, 52);
	expect(3, 10000);
}

static void the_policer_passes_its_bucket_and_then_its_rate(void **state)
{
	(void)state;
	wire.police_packet_us = 1000;
	wire.police_packets = 43;
	offer(100, WIRE_MTU);
	assert_int_equal(wire.sent_packets, 43);
	for (int i = 0; i < 1000; i++) {
		now_us += 100;
		offer(1, WIRE_MTU);
	}
	assert_int_equal(wire.sent_packets, 143);
	now_us += 60000000;
	offer(100, WIRE_MTU);
	assert_int_equal(wire.sent_packets, 186);
}

static void bunches_and_batches_keep_the_rate(void **state)
{
	(void)state;
	wire.packet_us = 3000;
	wire.bunch_us = 8000;
	offer(3, WIRE_MTU);
	expect(1, 8000);
	expect(2, 8000);
	expect(3, 16000);
	wire.bunch_us = 0;
	wire.batch = 2;
	offer(5, WIRE_MTU);
	expect(4, 19000);
	expect(5, 19000);
	expect(6, 25000);
	expect(7, 25000);
	expect(8, 31000);
}

static void the_chosen_loss_counts_full_packets(void **state)
{
	(void)state;
	wire.drop_at = 2;
	wire.burst = 2;
	offer(2, 300);
	offer(4, WIRE_MTU);
	for (const int *number = (const int[]){1, 2, 3, 6, 0}; *number; number++)
		assert_int_equal(next(), *number);
	assert_int_equal(wire.lost, 2);
}

static void random_bursts_keep_the_share_of_loss(void **state)
{
	int bursts = 0;

	(void)state;
	wire.loss = 0.2;
	wire.burst = 4;
	for (uint64_t lost = 0; sent < 400000; lost = wire.lost) {
		offer(1, 52);
		bursts += wire.lost > lost && wire.drop == wire.burst - 1;
	}
	assert_float_equal(wire.lost / 400000.0, 0.2, 0.006);
	assert_float_equal((double)wire.lost / bursts, 4, 0.001);
}

static void every_nth_packet_is_late(void **state)
{
	(void)state;
	wire.reorder_every = 2;
	wire.reorder_us = 8000;
	offer(3, WIRE_MTU);
	expect(1, 0);
	expect(3, 0);
	expect(2, 8000);
}

static void a_schedule_repeats_wastes_and_shares_its_chances(void **state)
{
	static uint32_t times_ms[] = {2, 2, 5, 10};
	static const struct wire_schedule schedule = {times_ms, 4};

	(void)state;
	wire.schedule = &schedule;
	offer(3, WIRE_MTU);
	expect(1, 2000);
	expect(2, 2000);
	expect(3, 5000);
	now_us = START_US + 12001;
	offer(3, 700);
	expect(4, 15000);
	expect(5, 15000);
	expect(6, 20000);
	assert_int_equal(wire_chances_before(&schedule, 10), 3);
	assert_int_equal(wire_chances_before(&schedule, 32.5), 14);
}

static void lateness_is_measured_and_changes_no_later_time(void **state)
{
	(void)state;
	wire.packet_us = 4000;
	wire.tolerance_us = 2000;
	offer(3, WIRE_MTU);
	now_us += 9000;
	expect(1, 9000);
	expect(2, 9000);
	expect(3, 12000);
	assert_int_equal(wire.lateness.late_packets, 1);
	assert_float_equal(wire.lateness.worst_us, 5000, 0);
	assert_float_equal(wire.lateness.total_us, 6000, 0);
}

static void slack_spares_wake_ups_but_never_keeps_the_last_packet(void **state)
{
	(void)state;
	wire.packet_us = 400;
	wire.delay_us = 5000;
	wire.slack_us = 1000;
	offer(5, WIRE_MTU);
	expect(1, 5400);
	expect(2, 6800);
	assert_float_equal(wire.delivered_due_us, START_US + 5800, 0);
	expect(3, 6800);
	expect(4, 6800);
	expect(5, 7000);
	assert_float_equal(wire.lateness.worst_us, 0, 0);
}

static void codel_waits_an_interval_and_then_signals_ever_sooner(void **state)
{
	/* 100 ms, and then gaps of that over the square roots of 1, 2 and 3. */
	static const int expected_ms[] = {100, 200, 271, 329};
	struct codel codel = {0};
	int signals = 0;

	(void)state;
	for (int ms = 0; ms < 1000; ms++)
		assert_false(codel_signals(&codel, START_US + 1e3 * ms, 4999, 100000));
	for (int ms = 0; ms < 350; ms++)
		if (codel_signals(&codel, 2 * START_US + 1e3 * ms, 5000, 100000))
			assert_int_equal(ms, signals < 4 ? expected_ms[signals++] : -1);
	assert_int_equal(signals, 4);
	assert_false(codel_signals(&codel, 3 * START_US, 5000, WIRE_FRAME_BYTES));
}

/* A sender that ignores drops, and offers a tenth more than the link takes. */
static void pie_holds_its_delay_by_dropping_the_excess(void **state)
{
	double waiting = 0;

	(void)state;
	wire.aqm = WIRE_PIE;
	wire.packet_us = 1100;
	for (int ms = 0; ms < 60000; ms++, now_us += 1000) {
		offer(1, WIRE_MTU);
		if (ms == 150)
			assert_int_equal(wire.queue_drops, 0);
		if (ms >= 20000)
			waiting += wire.backlog_packets / 40000.0;
	}
	assert_float_equal(waiting * 1.1, 15, 3);
	assert_float_equal(wire.queue_drops / 60000.0, 1 / 11.0, 0.002);
}

#define WIRE_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(the_queue_holds_so_many_and_follows_a_new_rate),
		WIRE_TEST(a_shorter_delay_keeps_the_order),
		WIRE_TEST(the_policer_passes_its_bucket_and_then_its_rate),
		WIRE_TEST(bunches_and_batches_keep_the_rate),
		WIRE_TEST(the_chosen_loss_counts_full_packets),
		WIRE_TEST(random_bursts_keep_the_share_of_loss),
		WIRE_TEST(slack_spares_wake_ups_but_never_keeps_the_last_packet),
		WIRE_TEST(codel_waits_an_interval_and_then_signals_ever_sooner),
		WIRE_TEST(pie_holds_its_delay_by_dropping_the_excess),
		WIRE_TEST(every_nth_packet_is_late),
		WIRE_TEST(a_schedule_repeats_wastes_and_shares_its_chances),
		WIRE_TEST(lateness_is_measured_and_changes_no_later_time),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
