// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The average windows of RFC 9438 section 5, under deterministic loss. */
#include "sender.h"

#define TOLERANCE 0.06
/* Equilibrium is neared slowly, so each cell is approached from below and from above. */
#define SETTLING_CYCLES 600
#define MEASURED_CYCLES 10
/* Large windows get stretch ACKs: single ones would number 6 * 10^10 in a cell. */
#define ACKS_PER_ROUND 16
/* A cycle of many rounds grows little in each, so it needs fewer. */
#define LONG_CYCLE_ROUNDS 100

static const uint32_t c_values[] = {40, 400, 4000};

/* Rows are loss rates from 10^-2 to 10^-8; columns are c_values. */
static const double table_100_ms[7][3] = {
	{12, 12, 12},        {38, 38, 59},          {120, 187, 333},          {593, 1054, 1874},
	{3332, 5926, 10538}, {18740, 33325, 59261}, {105383, 187400, 333250},
};
static const double table_10_ms[7][3] = {
	{12, 12, 12},       {38, 38, 38},        {120, 120, 120},       {379, 379, 379},
	{1200, 1200, 1874}, {3795, 5926, 10538}, {18740, 33325, 59261},
};

/* Segments delivered per round trip, with one loss in every `period` segments. */
static double average_window(uint32_t c, uint32_t rtt_us, uint64_t period, double start)
{
	struct sender s = sender_at((uint32_t)start, rtt_us);
	double start_us = 0;
	uint32_t per_round;

	s.params.c = c;
	/* The tables are for a lone flow, which section 4.7 exempts from fast convergence. */
	s.params.fast_convergence = false;
	for (int cycle = 0; cycle < SETTLING_CYCLES + MEASURED_CYCLES; cycle++) {
		if (cycle == SETTLING_CYCLES)
			start_us = s.now_us;
		sender_signal(&s, CUBIC_LOSS);
		per_round = period / s.window.cwnd > LONG_CYCLE_ROUNDS ? 2 : ACKS_PER_ROUND;
		for (uint64_t left = period, acked; left; left -= acked) {
			acked = cubic_min(left, 1 + s.window.cwnd / per_round);
			sender_ack(&s, acked, (double)(rtt_us * acked) / s.window.cwnd, true);
		}
	}
	return (double)period * MEASURED_CYCLES * rtt_us / (s.now_us - start_us);
}

static void check_cell(uint32_t c, uint32_t rtt_us, double p, double published)
{
	double below = average_window(c, rtt_us, llround(1 / p), published / 2) / published;
	double above = average_window(c, rtt_us, llround(1 / p), published * 2) / published;

	print_message("RTT %3u ms, C %4.2f, p %.1e: %.3f and %.3f of %.1f\n", rtt_us / MS,
		      c / 1000.0, p, below, above, published);
	assert_near(below, 1, TOLERANCE);
	assert_near(above, 1, TOLERANCE);
}

static void check_table(const double table[7][3], uint32_t rtt_us)
{
	for (int row = 0; row < 7; row++)
		for (int column = 0; column < 3; column++)
			check_cell(c_values[column], rtt_us, pow(10, -2 - row), table[row][column]);
}

TEST(table_1_at_100_ms)
{
	check_table(table_100_ms, 100 * MS);
}

TEST(table_2_at_10_ms)
{
	check_table(table_10_ms, 10 * MS);
}

TEST(table_3_loss_rate_for_a_throughput)
{
	static const double rows[][2] = {
		{2.0e-2, 8.3}, {2.9e-4, 83.3}, {1.4e-5, 833.3}, {6.3e-7, 8333.3}, {2.9e-8, 83333.3},
	};

	for (size_t i = 0; i < COUNT_OF(rows); i++)
		check_cell(400, 100 * MS, rows[i][0], rows[i][1]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(table_1_at_100_ms),
		cmocka_unit_test(table_2_at_10_ms),
		cmocka_unit_test(table_3_loss_rate_for_a_throughput),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
