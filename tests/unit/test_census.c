// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* When the crowds that other peers have met warn a new one. */
#include "census.h"
#include "path.h"

/* For what share of 10,000 start-ups, 10 ms apart, there is a warning. */
static double warned_share(double crowded_share)
{
	struct cubic_census census = {0};
	uint64_t seed = 1;
	int warned = 0;

	for (uint64_t now_us = 0; now_us < 10000ULL * 10 * MS; now_us += 10 * MS) {
		warned += census_warns(&census, now_us);
		if (random_between(&seed, 0, 9999) < crowded_share * 10000)
			census_on_crowd(&census, now_us);
		else
			census_on_clear(&census);
	}
	return warned / 10000.0;
}

TEST(a_few_crowded_peers_warn_seldom_and_many_nearly_always)
{
	assert_between(warned_share(0.05), 0, 0.01);
	assert_between(warned_share(0.1), 0, 0.05);
	assert_between(warned_share(0.4), 0.95, 1);
}

TEST(a_warning_ends_after_16_clear_starts_or_10_s)
{
	struct cubic_census census = {0}, lapsed;

	for (int i = 0; i < 1000; i++)
		census_on_crowd(&census, 0);
	lapsed = census;
	for (int i = 0; i < 16; i++) {
		assert_true(census_warns(&census, 0));
		census_on_clear(&census);
	}
	assert_false(census_warns(&census, 0));

	assert_true(census_warns(&lapsed, 9999 * MS));
	census_on_crowd(&lapsed, 10000 * MS);
	assert_false(census_warns(&lapsed, 10000 * MS));
}

TEST(a_start_up_counts_as_clear_once_and_only_on_its_own_evidence)
{
	struct cubic_flow flow = {.cwnd = fp_from(80), .starting = true}, crowded = flow,
			  resumed = flow;

	crowded.crowded = true;
	resumed.trial = CUBIC_TRIAL_UNVALIDATED;
	assert_true(census_cleared(&flow, 79));
	assert_false(census_cleared(&flow, 80));
	assert_false(census_cleared(&crowded, 79));
	assert_false(census_cleared(&resumed, 20));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_few_crowded_peers_warn_seldom_and_many_nearly_always),
		cmocka_unit_test(a_warning_ends_after_16_clear_starts_or_10_s),
		cmocka_unit_test(a_start_up_counts_as_clear_once_and_only_on_its_own_evidence),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
