// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Invariants under seeded random events, over the whole range of windows, RTTs and parameters. */
#include "wild.h"

TEST(no_run_of_events_breaks_an_invariant)
{
	for (uint64_t history = 1; history <= 2000; history++) {
		uint64_t seed = history;
		struct wild wild;

		wild_open(&wild, &seed);
		for (int event = 0; event < 300; event++)
			wild_event(&wild, &seed);
	}
}

TEST(the_largest_window_follows_the_flattest_curve)
{
	struct sender s = sender_at(UINT32_MAX, SECONDS);
	double k = cbrt(0.9 * UINT32_MAX / 0.01);

	s.params.c = 10;
	s.params.beta = 100;
	/* It has more bytes than there are sequence numbers, so no round would validate it. */
	s.params.keep_window = false;
	sender_signal(&s, CUBIC_LOSS);
	sender_run(&s, 3600 * SECONDS, UINT32_MAX / 64);
	assert_near(sender_k(&s), k, 0.01);
	assert_near(s.window.cwnd / (UINT32_MAX + 0.01 * pow(3600 - k, 3)), 1, 0.001);
}

TEST(a_microsecond_rtt_grows_as_reno)
{
	struct sender s = sender_at(10, 1);

	for (int round = 0; round < 1000; round++)
		sender_round(&s, 2);
	assert_near(s.window.cwnd, 1010, 5);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_run_of_events_breaks_an_invariant),
		cmocka_unit_test(the_largest_window_follows_the_flattest_curve),
		cmocka_unit_test(a_microsecond_rtt_grows_as_reno),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
