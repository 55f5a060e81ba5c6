// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Connections that pause, chat and have their windows cut, on paths that lose nothing. */
#include "path.h"

#define HISTORIES 150
#define EVENTS    8

#define PRESET(key, value) params.key = (value);

static struct cubic_params some_params(uint64_t history)
{
	struct cubic_params params = CUBIC_DEFAULT_PARAMS;

	if (history % 3 == 1)
		params.keep_window = false;
	if (history % 3 == 2) {
		CUBIC_PRESET_RFC9438(PRESET)
	}
	return params;
}

static void transfer(struct connection *c, uint32_t segments)
{
	c->written += segments;
	for (bool more = true; more;) {
		uint32_t ssthresh = c->s.window.ssthresh;

		more = path_step(c);
		if (c->s.window.ssthresh >= ssthresh)
			continue;
		assert_true(c->most_flight >= path_bdp(&c->path));
		assert_true(c->s.window.ssthresh >= path_bdp(&c->path));
	}
}

static void random_event(struct connection *c, uint64_t *seed)
{
	switch (random_between(seed, 0, 3)) {
	case 0:
		transfer(c, random_scale(seed, 10, (uint32_t)(6 * path_bdp(&c->path))));
		break;
	case 1:
		path_pause(c, random_scale(seed, 1, 4000000));
		break;
	case 2:
		c->think_ms = random_between(seed, 0, 40);
		for (uint32_t replies = random_between(seed, 1, 10); replies; replies--)
			transfer(c, random_between(seed, 1, 3));
		c->think_ms = 0;
		break;
	default:
		path_cut(c, random_between(seed, 1, c->s.window.cwnd));
	}
}

TEST(no_history_lowers_ssthresh_without_cause_or_slows_a_later_transfer)
{
	double worst = 0;

	for (uint64_t history = 1; history <= HISTORIES; history++) {
		uint64_t seed = history;
		struct path path = path_random(&seed);
		struct connection used = path_connect(path, some_params(history));
		struct connection fresh = path_connect(path, some_params(history));
		uint32_t segments = (uint32_t)(5 * path_bdp(&path));
		double ratio;

		for (int event = 0; event < EVENTS; event++)
			random_event(&used, &seed);
		ratio = path_transfer(&used, segments) / path_transfer(&fresh, segments);
		path_close(&used);
		path_close(&fresh);
		assert_between(ratio, 0, 1.25);
		worst = fmax(worst, ratio);
	}
	print_message("at most %.2f times as long as a new connection\n", worst);
}

TEST(small_replies_do_not_count_as_rounds_of_css)
{
	for (uint64_t history = 0; history < 3; history++) {
		struct cubic_params params = some_params(history);
		struct connection c;

		params.slow_start = CUBIC_SS_HYSTART_PP;
		c = path_connect((struct path){.mbit = 30, .rtt_ms = 80, .per_ack = 2}, params);
		path_transfer(&c, 1300);
		assert_int_equal(c.s.flow.phase, CUBIC_CSS);
		path_pause(&c, 3000);
		for (int reply = 0; reply < 6; reply++)
			path_transfer(&c, 1);
		assert_int_equal(c.s.window.ssthresh, CUBIC_NO_SSTHRESH);
		assert_int_equal(c.s.flow.phase, params.keep_window ? CUBIC_CSS : CUBIC_SLOW_START);
		path_close(&c);
	}
}

TEST(think_time_is_not_the_paths_noise)
{
	struct path path = {.mbit = 24, .rtt_ms = 20, .per_ack = 1};
	struct connection plain = path_connect(path, some_params(0));
	struct connection chatty = path_connect(path, some_params(0));

	chatty.think_ms = 30;
	for (int request = 0; request < 5; request++)
		path_transfer(&chatty, 1);
	chatty.think_ms = 0;
	assert_near(path_start(&chatty), path_start(&plain), 0.1);
	path_close(&plain);
	path_close(&chatty);
}

TEST(rounds_do_not_depend_on_the_sequence_number_at_init)
{
	for (uint32_t quarter = 0; quarter < 4; quarter++) {
		struct sender s = sender_new(50 * MS);

		s.params.slow_start = CUBIC_SS_HYSTART_PP;
		s.una = s.nxt = quarter << 30 | 12345;
		for (int round = 0; round < 12; round++) {
			s.rtt_us += 20 * MS;
			sender_round(&s, 1);
		}
		assert_int_equal(s.flow.exit, CUBIC_EXIT_DELAY);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			no_history_lowers_ssthresh_without_cause_or_slows_a_later_transfer),
		cmocka_unit_test(small_replies_do_not_count_as_rounds_of_css),
		cmocka_unit_test(think_time_is_not_the_paths_noise),
		cmocka_unit_test(rounds_do_not_depend_on_the_sequence_number_at_init),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
