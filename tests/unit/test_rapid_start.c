// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Pacing, the rapid start, its landing, and regrowth. */
#include "path.h"

static const struct cubic_params defaults = CUBIC_DEFAULT_PARAMS;
/* It holds 500 segments. */
static const struct path steady = {.mbit = 100, .rtt_ms = 60, .per_ack = 1};

/* The window once the first two flights are acknowledged. */
static uint32_t after_two_rounds(struct path path, struct cubic_params params, __u8 siblings,
				 bool warned)
{
	struct connection c = path_connect(path, params);
	uint32_t cwnd = 0;

	c.s.flow.siblings = siblings;
	c.s.flow.warned = warned;
	c.written = 100000;
	while (c.s.now_us < 2.9 * path.rtt_ms * MS) {
		cwnd = c.s.window.cwnd;
		path_step(&c);
	}
	path_close(&c);
	return cwnd;
}

TEST(the_window_quadruples_only_if_it_can_be_paced)
{
	struct cubic_params off = defaults, unpaced = defaults;
	struct path local = {.mbit = 100000, .rtt_ms = 1, .per_ack = 1};

	off.rapid_start = false;
	unpaced.pacing = CUBIC_PACE_OFF;
	assert_int_equal(after_two_rounds(steady, defaults, 0, false), 160);
	assert_int_equal(after_two_rounds(steady, off, 0, false), 40);
	assert_int_equal(after_two_rounds(steady, unpaced, 0, false), 40);
	assert_int_equal(after_two_rounds(local, defaults, 0, false), 40);
}

TEST(it_leaves_room_for_others)
{
	struct path wide = {.mbit = 2000, .rtt_ms = 60, .per_ack = 1};
	struct path narrow = {.mbit = 15, .rtt_ms = 60, .per_ack = 1};

	assert_int_equal(after_two_rounds(wide, defaults, 0, true), 40);
	assert_int_equal(after_two_rounds(narrow, defaults, 5, false), 40);
	assert_in_range(after_two_rounds(wide, defaults, 5, false), 140, 160);
}

TEST(a_queue_at_less_than_the_links_rate_is_a_crowd)
{
	for (int warned = 0; warned <= 1; warned++) {
		struct connection c = path_connect(steady, defaults);

		c.s.flow.warned = warned;
		c.written = 100000;
		while (c.s.window.cwnd < 80)
			path_step(&c);
		assert_false(c.s.flow.crowded);
		/* What a competitor leaves of the link. */
		c.path.mbit = 20;
		while (!c.s.flow.crowded && c.s.flow.starting)
			path_step(&c);
		assert_true(c.s.flow.crowded);
		assert_int_equal(c.s.flow.starting, !warned);
		path_close(&c);
	}
}

TEST(a_queue_or_an_empty_backlog_leaves_doubling)
{
	struct sender s = sender_new(100 * MS), queued, drained;

	s.waiting = 1000;
	queued = drained = s;
	queued.rtt_us = 104 * MS + 1;
	drained.waiting = 0;
	s.rtt_us = 104 * MS;
	sender_ack(&s, 5, 1, true);
	sender_ack(&queued, 5, 1, true);
	sender_ack(&drained, 5, 1, true);
	assert_int_equal(s.window.cwnd, 25);
	assert_int_equal(queued.window.cwnd, 15);
	assert_int_equal(drained.window.cwnd, 15);
}

TEST(it_fills_a_clean_path_sooner_and_queues_less_than_a_bdp)
{
	struct cubic_params reno = defaults;
	uint64_t seed = 1;

	reno.slow_start = CUBIC_SS_RENO;
	reno.pacing = CUBIC_PACE_OFF;
	for (int i = 0; i < 100; i++) {
		struct path path = path_random(&seed);
		struct connection ours = path_connect(path, defaults),
				  theirs = path_connect(path, reno);

		assert_between(path_start(&ours), 1, 2);
		assert_between(ours.queue_bdp, 0, 1);
		path_transfer(&theirs, (uint32_t)(4 * path_bdp(&path)));
		assert_true(ours.full_ms < theirs.full_ms);
		path_close(&ours);
		path_close(&theirs);
	}
}

TEST(pacing_ends_with_start_up_unless_it_is_for_life)
{
	struct cubic_params always = defaults;
	struct connection c = path_connect(steady, defaults);

	always.pacing = CUBIC_PACE_ALWAYS;
	assert_false(pacing_wanted(&c.s.flow, &defaults));
	path_transfer(&c, 100);
	assert_true(pacing_wanted(&c.s.flow, &defaults));
	path_start(&c);
	assert_false(pacing_wanted(&c.s.flow, &defaults));
	assert_true(pacing_wanted(&c.s.flow, &always));
	path_close(&c);
}

TEST(lasting_marks_halve_the_rate_below_one_segment_until_they_stop)
{
	struct sender s = sender_at(2, 10 * MS);

	s.params.pacing = CUBIC_PACE_OFF;
	sender_signal(&s, CUBIC_ECN);
	assert_false(pacing_wanted(&s.flow, &s.params));
	for (int mark = 1; mark <= 8; mark++) {
		sender_signal(&s, CUBIC_ECN);
		assert_true(pacing_wanted(&s.flow, &s.params));
		assert_int_equal(pacing_rate(&s.flow, 1280, 10 * MS, 10 * MS),
				 128000 >> (mark < 6 ? mark : 6));
	}
	assert_int_equal(pacing_rate(&s.flow, 1280, 500 * MS, 10 * MS), 1280);
	sender_ack(&s, 1, 10 * MS, true);
	assert_false(pacing_wanted(&s.flow, &s.params));
}

/* A flow in start-up whose flight of 900 meets a loss. */
static struct sender overshot(bool rapid_start)
{
	struct sender s = sender_new(50 * MS);

	s.params.rapid_start = rapid_start;
	s.window.cwnd = 900;
	sender_signal(&s, CUBIC_LOSS);
	return s;
}

TEST(the_first_recovery_lands_on_what_got_through)
{
	struct sender s = overshot(true), stray = s, burst = s, plain = overshot(false);

	sender_repair(&burst, 50 * MS, 400, 500);
	assert_int_equal(burst.window.ssthresh, 560);
	s.rtt_us = plain.rtt_us = 80 * MS;
	sender_repair(&s, 50 * MS, 400, 500);
	assert_int_equal(s.window.ssthresh, 400);
	assert_int_equal(s.flow.epoch.w_max, fp_from(571));
	sender_repair(&stray, 50 * MS, 899, 1);
	assert_int_equal(stray.window.ssthresh, 630);
	assert_int_equal(stray.flow.epoch.w_max, fp_from(900));
	sender_repair(&plain, 50 * MS, 400, 500);
	assert_int_equal(plain.window.ssthresh, 630);
}

TEST(a_burst_of_losses_does_not_land_below_the_round_before)
{
	struct sender s = overshot(true);

	s.rtt_us = 80 * MS;
	sender_repair(&s, 50 * MS, 10, 890);
	assert_int_equal(s.window.ssthresh, 300);
}

TEST(a_recovery_that_keeps_losing_falls_to_the_rate_that_passes)
{
	struct sender s = overshot(false), off = s, once = s;

	off.params.policer = false;
	assert_int_equal(sender_repair(&s, 1000 * MS, 1280, 1100), CUBIC_HAD(POLICED));
	sender_repair(&off, 1000 * MS, 1280, 1100);
	sender_repair(&once, 1000 * MS, 1280, 880);
	/* 64 in a round trip, and a quarter more. */
	assert_int_equal(s.window.ssthresh, 80);
	assert_int_equal(off.window.ssthresh, 630);
	assert_int_equal(once.window.ssthresh, 630);
}

/* The window, in BDPs, ten round trips after a path that start-up had filled gets 15 times faster.
 */
static double after_speeding_up(struct cubic_params params, bool lose)
{
	struct connection c =
		path_connect((struct path){.mbit = 10, .rtt_ms = 50, .per_ack = 2}, params);
	double end_us;

	path_start(&c);
	if (lose)
		sender_signal(&c.s, CUBIC_LOSS);
	c.path.mbit = 150;
	c.written = INT32_MAX;
	for (end_us = c.s.now_us + 500 * MS; c.s.now_us < end_us;)
		path_step(&c);
	assert_int_equal(c.outcomes, params.regrow && !lose ? CUBIC_HAD(REGROWN) : 0);
	path_close(&c);
	return c.s.window.cwnd / path_bdp(&c.path);
}

TEST(a_flow_that_has_met_no_congestion_finds_new_room_at_once)
{
	struct cubic_params off = defaults;

	off.regrow = false;
	assert_between(after_speeding_up(defaults, false), 1, 2);
	assert_between(after_speeding_up(defaults, true), 0, 0.15);
	assert_between(after_speeding_up(off, false), 0, 0.15);
}

TEST(behind_a_queue_that_stays_it_grows_5_percent_a_round)
{
	struct connection c = path_connect(steady, defaults);
	uint32_t cwnd, una;

	path_start(&c);
	cwnd = c.s.window.cwnd;
	c.written = INT32_MAX;
	for (una = c.s.una; c.s.una < una + 4000;)
		path_step(&c);
	assert_near(c.s.window.cwnd, cwnd + 200, 1);
	assert_int_equal(c.outcomes, 0);
	path_close(&c);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_window_quadruples_only_if_it_can_be_paced),
		cmocka_unit_test(it_leaves_room_for_others),
		cmocka_unit_test(a_queue_at_less_than_the_links_rate_is_a_crowd),
		cmocka_unit_test(a_queue_or_an_empty_backlog_leaves_doubling),
		cmocka_unit_test(it_fills_a_clean_path_sooner_and_queues_less_than_a_bdp),
		cmocka_unit_test(pacing_ends_with_start_up_unless_it_is_for_life),
		cmocka_unit_test(lasting_marks_halve_the_rate_below_one_segment_until_they_stop),
		cmocka_unit_test(the_first_recovery_lands_on_what_got_through),
		cmocka_unit_test(a_burst_of_losses_does_not_land_below_the_round_before),
		cmocka_unit_test(a_recovery_that_keeps_losing_falls_to_the_rate_that_passes),
		cmocka_unit_test(a_flow_that_has_met_no_congestion_finds_new_room_at_once),
		cmocka_unit_test(behind_a_queue_that_stays_it_grows_5_percent_a_round),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
