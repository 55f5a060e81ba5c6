// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Invariants under seeded random events, over the whole range of windows, RTTs and parameters. */
#include "sender.h"

#define RANDOM_PARAM(key, type, initial, min, max, forced_max, ...) \
	params.key = random_between(seed, 0, 3) ? random_between(seed, min, forced_max) : (initial);

static struct cubic_params random_params(uint64_t *seed)
{
	struct cubic_params params;

	CUBIC_PARAMS(RANDOM_PARAM)
	params.keep_window = !random_between(seed, 0, 3);
	return params;
}

static void check_ack(struct sender *s, uint64_t *seed)
{
	bool limited = random_between(seed, 0, 7);
	bool avoiding = s->window.cwnd > s->window.ssthresh;
	uint32_t acked = random_scale(seed, 1, UINT32_MAX);
	uint32_t cwnd = s->window.cwnd;
	uint32_t kept = fp_whole(s->flow.cwnd);
	bool keeping = s->params.keep_window || s->flow.trial != CUBIC_TRIAL_NONE;
	double most = avoiding ? 0.5 * cwnd + 1 : acked + 1.0;

	if (random_between(seed, 0, 3))
		acked = 1 + acked % cwnd;
	sender_ack(s, acked, random_scale(seed, 1, UINT32_MAX), limited);
	/* Start-up may have begun again. */
	if (s->flow.starting)
		most = acked + 1.0;
	/* An ACK that ends the first slow start, or meets ssthresh, may release a whole batch. */
	if (!s->flow.starting)
		most = fmax(most, 0.5 * cwnd + 1);
	/* A kept window comes back after the sender's cut, and can be given up. */
	if (keeping)
		assert_between(s->window.cwnd, fmin(cwnd, 10),
			       fmax(cwnd, kept) * 1.5 + 2.0 * acked + 1);
	else
		assert_between(s->window.cwnd, cwnd, limited ? cwnd + most : cwnd);
}

static void check_signal(struct sender *s, uint64_t *seed)
{
	enum cubic_signal signal = random_between(seed, CUBIC_LOSS, CUBIC_TIMEOUT);
	uint32_t cwnd = s->window.cwnd, ssthresh = s->window.ssthresh;

	sender_signal(s, signal);
	assert_between(s->window.cwnd, signal == CUBIC_LOSS ? 2 : 1, fmax(cwnd, 2));
	assert_between(s->window.ssthresh, fmax(2, 0.1 * cwnd - 1), fmax(cwnd, 2));
	if (!random_between(seed, 0, 2) && sender_undo(s, ssthresh))
		assert_int_equal(s->window.cwnd, cwnd);
}

static void check_event(struct sender *s, uint64_t *seed)
{
	switch (random_between(seed, 0, 24)) {
	case 0:
		check_signal(s, seed);
		break;
	case 1:
		s->params = random_params(seed);
		break;
	case 2:
		s->rtt_us = random_scale(seed, 1, 60 * SECONDS);
		s->min_rtt_us = cubic_min(s->min_rtt_us, s->rtt_us);
		break;
	case 3: /* the sender's own doing */
		s->window.cwnd = random_scale(seed, 1, UINT32_MAX);
		break;
	case 4:
		s->others.count = random_between(seed, 0, MPCUBIC_MAX_SUBFLOWS - 1);
		s->others.window = s->others.count ? random_scale(seed, 1, UINT32_MAX) : 0;
		cubic_couple(&s->flow, s->others);
		break;
	default:
		check_ack(s, seed);
	}
}

TEST(the_window_never_falls_on_an_ack_and_never_leaps)
{
	for (uint64_t history = 1; history <= 2000; history++) {
		uint64_t seed = history;
		uint32_t cwnd = history % 8 ? random_scale(&seed, 2, UINT32_MAX) : UINT32_MAX;
		uint32_t rtt_us = random_scale(&seed, 1, 60 * SECONDS);
		struct sender s = history % 3 ? sender_at(cwnd, rtt_us) : sender_new(rtt_us);

		s.params = random_params(&seed);
		for (int event = 0; event < 300; event++)
			check_event(&s, &seed);
	}
}

TEST(the_largest_window_follows_the_flattest_curve)
{
	struct sender s = sender_at(UINT32_MAX, SECONDS);
	double k = cbrt(0.9 * UINT32_MAX / 0.01);

	s.params.c = 10;
	s.params.beta = 100;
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
		cmocka_unit_test(the_window_never_falls_on_an_ack_and_never_leaps),
		cmocka_unit_test(the_largest_window_follows_the_flattest_curve),
		cmocka_unit_test(a_microsecond_rtt_grows_as_reno),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
