// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Careful Resume (RFC 9959). tests/kernel/test_resume.c has the memory. */
#include "sender.h"

static const struct cubic_peer saved = {.saved_us = SECONDS, .bytes = 1000, .rtt_us = 100 * MS};

/* A flow whose first ten segments are acknowledged, with 20 in flight and much waiting. */
static struct sender reconnoitred(void)
{
	struct sender s = sender_new(100 * MS);

	s.params.rapid_start = false;
	s.waiting = 5000;
	for (int i = 0; i < 10; i++) {
		struct cubic_ack ack = sender_event(&s);

		assert_false(resume_ready(&s.flow, &s.params, &ack));
		sender_ack(&s, 1, 1, true);
	}
	s.nxt = s.una + 20;
	return s;
}

/* The same after the jump, of which `sent` segments have left by the time of its first ACK. */
static struct sender jumped(uint32_t sent)
{
	struct sender s = reconnoitred();
	struct cubic_ack ack = sender_event(&s);

	assert_true(resume_ready(&s.flow, &s.params, &ack));
	resume_jump(&s.flow, &ack, resume_jump_cwnd(&s.flow, &saved, s.window.ssthresh), &s.window);
	assert_int_equal(s.window.cwnd, 500);
	assert_true(pacing_wanted(&s.flow, &s.params));
	s.nxt += sent;
	sender_ack(&s, 20, 100 * MS, false);
	assert_int_equal(s.window.cwnd, 500);
	sender_ack(&s, 1, 1, false);
	return s;
}

TEST(a_jump_that_is_used_is_validated_by_its_last_ack)
{
	struct sender s = jumped(500);

	for (int i = 1; i < 500; i++) {
		assert_int_equal(cubic_shown_phase(&s.flow), CUBIC_RESUMING);
		sender_ack(&s, 1, 1, true);
	}
	assert_int_equal(cubic_shown_phase(&s.flow), CUBIC_SLOW_START);
	assert_int_equal(s.window.cwnd, 999);
}

TEST(what_the_jump_did_not_use_is_taken_back)
{
	struct sender s = jumped(15);

	assert_int_equal(jumped(120).window.cwnd, 120);
	assert_int_equal(s.window.cwnd, 20);
	assert_int_equal(s.flow.trial, CUBIC_TRIAL_NONE);
}

TEST(congestion_retreats_to_half_of_pipe_size_and_ends_at_beta_of_it)
{
	struct sender s = jumped(500);

	sender_ack(&s, 99, 20 * MS, false);
	sender_signal_at(&s, CUBIC_LOSS, 400);
	assert_int_equal(s.flow.phase, CUBIC_RETREAT);
	assert_int_equal(s.window.cwnd, 50);
	sender_repair(&s, 400 * MS, 400, 250);
	assert_int_equal(s.window.cwnd, 50);
	sender_ack(&s, 1, 1, true);
	assert_int_equal(s.window.ssthresh, 105);
	assert_int_equal(s.flow.phase, CUBIC_SLOW_START);
}

TEST(an_entry_needs_its_rtt_and_its_age)
{
	struct cubic_params params = CUBIC_DEFAULT_PARAMS;

	assert_true(resume_valid(&saved, &params, 600 * SECONDS, 51ULL * MS));
	assert_true(resume_valid(&saved, &params, SECONDS - 1, 199ULL * MS));
	assert_false(resume_valid(&saved, &params, 601 * SECONDS, 100ULL * MS));
	assert_false(resume_valid(&saved, &params, SECONDS, 50ULL * MS));
	assert_false(resume_valid(&saved, &params, SECONDS, 200ULL * MS));
}

TEST(there_is_no_jump_without_a_need_or_a_gain)
{
	struct sender s = reconnoitred(), lost = s;
	struct cubic_ack ack = sender_event(&s);
	struct cubic_peer small = {.bytes = 79};

	assert_int_equal(resume_jump_cwnd(&s.flow, &small, CUBIC_NO_SSTHRESH), 0);
	assert_int_equal(resume_jump_cwnd(&s.flow, &saved, 64), 64);
	sender_signal(&lost, CUBIC_LOSS);
	assert_false(resume_ready(&lost.flow, &lost.params, &ack));
	ack.waiting = 0;
	assert_false(resume_ready(&s.flow, &s.params, &ack));
}

TEST(only_bytes_that_were_acknowledged_are_saved)
{
	struct sender s = sender_new(100 * MS), tiny;

	s.mss = 1000;
	s.window.cwnd = 5000;
	tiny = s;
	s.nxt += 300 * 1000;
	sender_ack(&s, 299, 100 * MS, false);
	assert_int_equal(resume_proved(&s.flow, 100 * MS, 100 * MS), 0);
	s.nxt += 300 * 1000;
	sender_ack(&s, 2, 1, false);
	assert_int_equal(s.flow.usage.pipe_ack, 1);
	sender_ack(&s, 299, 100 * MS, false);
	assert_int_equal(resume_proved(&s.flow, 100 * MS, 100 * MS), 300 * 1000);
	/* Half of that sat in a queue. */
	assert_int_equal(resume_proved(&s.flow, 100 * MS, 200 * MS), 150 * 1000);

	/* 3,000 packets of ten bytes each. */
	for (int round = 0; round < 3; round++) {
		struct cubic_ack ack = sender_event(&tiny);

		ack.acked = 3000;
		ack.snd_una = ack.snd_nxt = tiny.una += 30000;
		cubic_on_ack(&tiny.flow, &tiny.params, &ack, &tiny.window);
	}
	assert_int_equal(tiny.flow.usage.pipe_ack, 30);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_jump_that_is_used_is_validated_by_its_last_ack),
		cmocka_unit_test(what_the_jump_did_not_use_is_taken_back),
		cmocka_unit_test(congestion_retreats_to_half_of_pipe_size_and_ends_at_beta_of_it),
		cmocka_unit_test(an_entry_needs_its_rtt_and_its_age),
		cmocka_unit_test(there_is_no_jump_without_a_need_or_a_gain),
		cmocka_unit_test(only_bytes_that_were_acknowledged_are_saved),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
