// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The fullpipe start-up on modelled paths. `cubic-lab reproduce startup` has the real ones. */
#include "path.h"

/* A connection that doubles its window, and is paced only if its path says so. */
static struct connection doubling(struct path path, enum cubic_slow_start variant)
{
	struct cubic_params params = CUBIC_DEFAULT_PARAMS;

	params.slow_start = variant;
	params.pacing = CUBIC_PACE_OFF;
	return path_connect(path, params);
}

/* The window at the end of start-up, in BDPs. */
static double window_after(struct connection c)
{
	double window = path_start(&c);

	path_close(&c);
	return window;
}

TEST(fills_a_clean_path_as_fast_as_reno_and_queues_less_than_a_bdp)
{
	uint64_t seed = 1;

	for (int i = 0; i < 100; i++) {
		struct path path = path_random(&seed);
		struct connection ours = doubling(path, CUBIC_SS_FULLPIPE);
		struct connection reno = doubling(path, CUBIC_SS_RENO);

		assert_between(path_start(&ours), 1, 2);
		assert_int_equal(ours.s.flow.exit, CUBIC_EXIT_PIPE_FULL);
		assert_between(ours.queue_bdp, 0, 1);
		path_start(&reno);
		assert_near(ours.full_ms, reno.full_ms, 0);
		path_close(&ours);
		path_close(&reno);
	}
}

TEST(jitter_does_not_end_it_before_the_path_is_full)
{
	uint64_t seed = 2;
	int hybrid_early = 0;

	for (int i = 0; i < 100; i++) {
		struct path path = path_random(&seed);

		path.jitter_ms = fmin(0.4 * path.rtt_ms, 30);
		assert_true(window_after(doubling(path, CUBIC_SS_FULLPIPE)) >= 1);
		hybrid_early += window_after(doubling(path, CUBIC_SS_HYSTART)) < 1;
	}
	/* The jitter is of a kind that does mislead a test of delay alone. */
	assert_true(hybrid_early > 25);
}

TEST(bunched_acks_do_not_hide_a_full_path)
{
	struct cubic_params params = CUBIC_DEFAULT_PARAMS;

	for (int ms = 2; ms <= 10; ms++) {
		struct path path = {.mbit = 100, .rtt_ms = 20, .bunch_ms = ms, .per_ack = 2};

		/* The path also holds what waits for its bunch. */
		assert_between(window_after(path_connect(path, params)), 1, 2.5 * (20 + ms) / 20);
	}
}

/* A flow whose window the path has just been found to cover. */
static struct sender held(void)
{
	struct sender s = sender_new(20 * MS);

	while (s.flow.phase != CUBIC_PIPE_CHECK) {
		assert_true(s.window.cwnd < 400);
		s.rtt_us += 50;
		sender_ack(&s, 1, 100, true);
	}
	return s;
}

TEST(the_window_holds_and_then_hands_over_on_its_plateau)
{
	struct sender s = held();
	uint32_t cwnd = s.window.cwnd;

	/* 10,000 segments a second, for 1.25 * 20 ms + 1 ms + 50 us of noise. */
	assert_int_equal(cwnd, 261);
	while (s.flow.starting) {
		assert_int_equal(s.window.cwnd, cwnd);
		sender_ack(&s, 1, 100, true);
	}
	assert_int_equal(s.flow.exit, CUBIC_EXIT_PIPE_FULL);
	assert_int_equal(s.window.ssthresh, cwnd);
	assert_int_equal(s.flow.epoch.w_max, fp_from(cwnd));
	assert_int_equal(s.flow.epoch.k_ticks, 0);
}

TEST(a_handshake_quicker_than_the_data_does_not_shrink_the_path)
{
	struct path path = {.mbit = 120, .rtt_ms = 20, .per_ack = 1};
	struct connection c = doubling(path, CUBIC_SS_FULLPIPE);

	c.s.min_rtt_us = 5 * MS;
	/* In BDPs at the RTT that data sees. */
	assert_between(window_after(c), 1, 2);
}

TEST(faster_acks_resume_slow_start)
{
	struct sender s = held();

	s.rtt_us = s.min_rtt_us;
	for (int i = 0; i < 250; i++)
		sender_ack(&s, 1, 40, true);
	assert_int_equal(s.flow.phase, CUBIC_SLOW_START);
	assert_true(s.window.cwnd > 300);
}

TEST(an_application_that_pauses_does_not_end_it)
{
	struct sender s = held();

	for (int i = 0; i < 100; i++) {
		s.nxt = s.una + 1;
		sender_ack(&s, 1, 30 * MS, false);
	}
	assert_true(s.flow.starting);
	assert_int_equal(s.window.ssthresh, CUBIC_NO_SSTHRESH);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(fills_a_clean_path_as_fast_as_reno_and_queues_less_than_a_bdp),
		cmocka_unit_test(jitter_does_not_end_it_before_the_path_is_full),
		cmocka_unit_test(bunched_acks_do_not_hide_a_full_path),
		cmocka_unit_test(the_window_holds_and_then_hands_over_on_its_plateau),
		cmocka_unit_test(a_handshake_quicker_than_the_data_does_not_shrink_the_path),
		cmocka_unit_test(faster_acks_resume_slow_start),
		cmocka_unit_test(an_application_that_pauses_does_not_end_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
