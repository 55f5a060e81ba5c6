// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The tallies' arithmetic, and what a report says of tallies whose answer is known. */
#include "simulation.h"

#include "trials/trial_json.h"
#include "trials/trial_summary.h"

#include <json-c/json.h>
#include <string.h>

static struct simulation made;

static void begin(void)
{
	made = (struct simulation){.speeds = {1, 1}};
	simulation_start(&made, 0);
}

static void add(int arm, int count, __u64 bytes, __u64 time_ms)
{
	struct trial_sample sample = {
		bytes, arm * bytes / 100, {time_ms * 1000, 50000, arm * 2000}};

	made.trial.tallies[arm].outcomes[RULE_TAKEN] += count;
	while (count--)
		tally_add(&made.trial.tallies[arm], &sample, TICK_US);
	trial_report_make(&made.report, &made.trial);
}

static void assert_says(const char *words)
{
	struct trial_summary summary = trial_summary(&made.report);

	if (!strstr(summary.text, words))
		assert_string_equal(summary.text, words);
}

TEST(logarithms_and_buckets_hold_for_every_magnitude)
{
	uint64_t seed = 1;

	for (int i = 0; i < 100000; i++) {
		__u64 value =
			(((__u64)random_next(&seed) << 32 | random_next(&seed)) >> i % 64) ?: 1;
		__u32 bucket = tally_bucket(value);

		assert_near(tally_log(value) / 1024.0, log2(value), 0.002);
		assert_true(!bucket || value > tally_bucket_end(bucket - 1));
		assert_true(bucket == TRIAL_BUCKETS - 1 || value <= tally_bucket_end(bucket));
	}
	assert_int_equal(tally_bucket(0), 0);
	assert_int_equal(tally_bucket_end(23), 128);
}

TEST(a_size_has_the_transfers_that_its_name_says)
{
	begin();
	for (int size = 1; size < TRIAL_SIZES; size++) {
		add(0, 1, (2048 << 3 * size) - 1, 100);
		add(0, 1, 2048 << 3 * size, 100);
	}
	add(0, 1, 1, 0);
	add(0, 1, 1ULL << 50, 1ULL << 40);
	for (int size = 0; size < TRIAL_SIZES; size++)
		assert_int_equal(made.report.arms[0].sizes[size].measured, 2);
	assert_int_equal(made.report.arms[0].sizes[1].bytes, 16384 + 131071);
}

/* Information 25, freedom 98, r = 10/35, risk 0.04: the half width is sqrt(0.11690 / 25). */
TEST(a_winner_comes_with_its_interval_and_its_cost)
{
	begin();
	add(0, 50, 300000, 256);
	add(1, 50, 300000, 128);
	assert_near(made.report.arms[1].over[0].ratio, 2, 1e-9);
	assert_near(log(made.report.arms[1].over[0].high / 2), 0.06838, 0.0001);
	assert_near(made.report.arms[0].all.bytes_per_s, 300000 / 0.256, 3000);
	assert_near(made.report.arms[0].all.median_us[TRIAL_BUSY], 256000, 32000);
	assert_says("b is 100% faster than a (95% interval: +87% to +114%).");
	assert_says("b retransmits 1.00% of its bytes, and a 0.00%.");
	assert_says("2.0 ms with b, and 0.0 ms with a.");
}

TEST(no_gain_is_believed_from_a_few_connections)
{
	begin();
	add(0, 5000, 300000, 1000);
	add(1, 9, 300000, 10);
	assert_null(trial_report_best(&made.report));
	assert_says("too early to tell");
}

/* Large transfers are faster on any algorithm. */
TEST(an_arm_gains_nothing_by_drawing_the_large_transfers)
{
	begin();
	add(0, 9000, 20000, 100);
	add(1, 1000, 20000, 100);
	add(0, 1000, 5000000, 1000);
	add(1, 9000, 5000000, 1000);
	assert_int_equal(made.report.verdict, TRIAL_EVEN);
	assert_says("No arm is the fastest");
}

TEST(a_size_that_loses_is_named)
{
	for (int winner = 0; winner < 2; winner++) {
		begin();
		add(winner, 1000, 20000, 100);
		add(!winner, 1000, 20000, 200);
		add(winner, 100, 5000000, 2000);
		add(!winner, 100, 5000000, 1000);
		assert_string_equal(trial_report_best(&made.report), winner ? "b" : "a");
		assert_says(winner ? "1 MiB to 8 MiB, a is faster than b"
				   : "1 MiB to 8 MiB, b is faster than a");
	}
}

TEST(what_is_left_out_is_said)
{
	begin();
	made.trial.tallies[0].outcomes[RULE_TAKEN] = 7;
	made.trial.tallies[1].outcomes[RULE_MISSING] = 1;
	made.trial.entry.outcomes[RULE_OWN_CHOICE] = 3;
	add(0, 1, 100, 0);
	assert_says("7 connections still open");
	assert_says("1 connection that found b missing");
	assert_says("3 connections whose application chose");
	assert_says("too brief for the kernel's clock");
}

TEST(transfers_that_the_clock_cannot_time_are_not_called_even)
{
	begin();
	add(0, 5000, 20000, 0);
	add(1, 5000, 20000, 0);
	assert_int_equal(made.report.verdict, TRIAL_TOO_EARLY);
}

TEST(an_empty_trial_is_valid_json)
{
	struct json_object *object;
	const char *text;

	begin();
	object = trial_report_to_json(simulation_run(&made, 0));
	text = json_object_to_json_string_ext(object, JSON_C_TO_STRING_PLAIN);
	assert_non_null(strstr(text, "\"best\":null"));
	assert_non_null(strstr(text, "\"gain\":{\"ratio\":null,\"low\":null,\"high\":null}"));
	assert_true(!strcasestr(text, "nan") && !strcasestr(text, ":inf"));
	json_object_put(object);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(logarithms_and_buckets_hold_for_every_magnitude),
		cmocka_unit_test(a_size_has_the_transfers_that_its_name_says),
		cmocka_unit_test(a_winner_comes_with_its_interval_and_its_cost),
		cmocka_unit_test(no_gain_is_believed_from_a_few_connections),
		cmocka_unit_test(an_arm_gains_nothing_by_drawing_the_large_transfers),
		cmocka_unit_test(a_size_that_loses_is_named),
		cmocka_unit_test(what_is_left_out_is_said),
		cmocka_unit_test(transfers_that_the_clock_cannot_time_are_not_called_even),
		cmocka_unit_test(an_empty_trial_is_valid_json),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
