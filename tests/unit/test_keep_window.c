// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The window through pauses (RFC 7661), and the sender's own cuts. */
#include "path.h"

#define MINUTES (60 * SECONDS)

/* In avoidance at about 910, three seconds after a loss at 1,000. */
static struct sender on_the_curve(void)
{
	struct sender s = sender_at(1000, 100 * MS);

	sender_signal(&s, CUBIC_LOSS);
	sender_run(&s, 3 * SECONDS, 2);
	sender_ack(&s, s.nxt - s.una, 100 * MS, false);
	return s;
}

TEST(the_window_outlives_a_pause_and_is_paced_until_a_round_validates_it)
{
	struct sender s = on_the_curve();
	uint32_t cwnd = s.window.cwnd;

	assert_int_equal(sender_idle(&s, 2 * SECONDS), CUBIC_HAD(KEPT));
	assert_int_equal(s.window.cwnd, cwnd);
	for (int reply = 0; reply < 5; reply++) {
		s.nxt += cwnd / 2 - 1;
		sender_ack(&s, cwnd / 2 - 1, 100 * MS, false);
		assert_int_equal(cubic_shown_phase(&s.flow), CUBIC_KEPT);
		assert_true(pacing_wanted(&s.flow, &s.params));
		assert_int_equal(s.window.cwnd, cwnd);
	}
	s.nxt += cwnd / 2 + 1;
	sender_ack(&s, cwnd / 2 + 1, 100 * MS, false);
	assert_int_equal(cubic_shown_phase(&s.flow), CUBIC_CONCAVE);
	assert_false(pacing_wanted(&s.flow, &s.params));
}

TEST(a_sender_that_does_not_announce_its_restart_gets_the_window_back_at_the_first_ack)
{
	struct sender s = on_the_curve();
	uint32_t cwnd = s.window.cwnd;

	s.window.cwnd = 10;
	s.nxt += 10;
	sender_ack(&s, 1, 2 * SECONDS, false);
	assert_int_equal(s.window.cwnd, cwnd);
	assert_true(pacing_wanted(&s.flow, &s.params));
}

TEST(a_trickle_puts_the_window_on_trial_after_a_second)
{
	struct sender s = on_the_curve();

	for (int ms = 10; ms <= 1500; ms += 10) {
		s.nxt = s.una + 10;
		sender_ack(&s, 1, 10 * MS, false);
		assert_int_equal(s.flow.trial == CUBIC_TRIAL_KEPT, ms > 1000);
	}
}

TEST(it_halves_every_five_minutes_down_to_the_initial_window)
{
	/* The clock of microseconds wraps after 71.6 minutes. */
	static const uint32_t cases[][2] = {{4, 0}, {5, 1}, {9, 1}, {16, 3}, {72, 14}, {10000, 31}};

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct sender s = on_the_curve();
		uint32_t cwnd = s.window.cwnd;

		sender_idle(&s, cases[i][0] * MINUTES + SECONDS);
		assert_int_equal(s.window.cwnd, cubic_max(cwnd >> cases[i][1], 10));
	}
}

TEST(a_loss_on_trial_reduces_from_what_is_in_use_less_what_is_lost)
{
	struct sender s = on_the_curve();

	sender_idle(&s, 2 * SECONDS);
	for (int reply = 0; reply < 30; reply++) {
		s.nxt += 200;
		sender_ack(&s, 200, 100 * MS, false);
	}
	sender_signal_at(&s, CUBIC_LOSS, 100);
	assert_int_equal(s.window.ssthresh, 140);
	s.rtt_us += 50 * MS;
	sender_repair(&s, 100 * MS, 60, 40);
	assert_int_equal(s.window.ssthresh, 60);
}

TEST(the_window_is_given_up_when_a_deep_queue_hides_a_slower_path)
{
	struct cubic_params params = CUBIC_DEFAULT_PARAMS;
	struct connection c =
		path_connect((struct path){.mbit = 200, .rtt_ms = 50, .per_ack = 2}, params);

	path_transfer(&c, 6000);
	assert_true(c.s.window.cwnd > path_bdp(&c.path));
	c.path.mbit = 15;
	path_pause(&c, 1500);
	c.most_flight = 0;
	path_transfer(&c, 1600);
	assert_int_equal(c.outcomes, CUBIC_HAD(KEPT) | CUBIC_HAD(RETREATED));
	assert_between(c.s.window.cwnd / path_bdp(&c.path), 1, 4);
	path_close(&c);
}

TEST(the_curve_outlives_a_cut_that_stands)
{
	struct sender s = on_the_curve(), uncut = s;
	uint32_t cwnd = s.window.cwnd;

	s.params.keep_window = false;
	assert_int_equal(sender_idle(&s, 10 * SECONDS), 0);
	assert_int_equal(s.window.cwnd, 10);
	while (s.window.cwnd < s.window.ssthresh)
		sender_round(&s, 2);
	assert_true(s.window.cwnd <= cwnd);
	assert_in_range(s.flow.epoch.t_us, uncut.flow.epoch.t_us,
			uncut.flow.epoch.t_us + 100ULL * MS);
	sender_run(&s, 2 * SECONDS, 2);
	sender_run(&uncut, s.flow.epoch.t_us - uncut.flow.epoch.t_us, 2);
	assert_near(sender_k(&s), sender_k(&uncut), 0);
	assert_near(s.window.cwnd, uncut.window.cwnd, 1);
}

TEST(a_new_mss_rescales_the_curve_without_a_leap)
{
	/* A probe that succeeds scales cwnd too. A smaller path MTU leaves it. */
	static const uint32_t cases[][2] = {{2000, 2}, {500, 1}};

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct sender s = sender_at(1000, 100 * MS);
		uint32_t cwnd;

		s.mss = 1000;
		sender_signal(&s, CUBIC_LOSS);
		sender_run(&s, 3 * SECONDS, 2);
		s.mss = cases[i][0];
		cwnd = s.window.cwnd /= cases[i][1];
		sender_ack(&s, 1, 1, true);
		assert_in_range(s.window.cwnd, cwnd, cwnd + 1);
		assert_near(real(s.flow.epoch.w_max) * s.mss, 1000 * 1000, 1);
		assert_near(sender_k(&s), cbrt((1e6 / s.mss - cwnd) / 0.4), 0.05);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			the_window_outlives_a_pause_and_is_paced_until_a_round_validates_it),
		cmocka_unit_test(
			a_sender_that_does_not_announce_its_restart_gets_the_window_back_at_the_first_ack),
		cmocka_unit_test(a_trickle_puts_the_window_on_trial_after_a_second),
		cmocka_unit_test(it_halves_every_five_minutes_down_to_the_initial_window),
		cmocka_unit_test(a_loss_on_trial_reduces_from_what_is_in_use_less_what_is_lost),
		cmocka_unit_test(the_window_is_given_up_when_a_deep_queue_hides_a_slower_path),
		cmocka_unit_test(the_curve_outlives_a_cut_that_stands),
		cmocka_unit_test(a_new_mss_rescales_the_curve_without_a_leap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
