// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* How often a trial is wrong, and how soon it is right. It prints the figures in the manual. */
#include "simulation.h"

#include <stdlib.h>
#include <string.h>

#define TRIALS 1000

static struct simulation simulation;

struct outcome {
	int winners, wrong_winners; /* trials that named one at some look */
	int misses;                 /* in which the last arm's interval ever missed the truth */
	int median_connections;     /* until the first winner */
};

static int ascending(const void *a, const void *b)
{
	return *(const int *)a - *(const int *)b;
}

/* The report is read whenever the connections have grown by a twentieth. */
static struct outcome simulate(const char *label, int trials, int connections)
{
	struct outcome outcome = {0};
	int firsts[TRIALS];

	for (int seed = 0; seed < trials; seed++) {
		bool wrong = false, missed = false;

		firsts[seed] = connections + 1;
		simulation_start(&simulation, seed);
		for (int n = 30; n <= connections; n += n / 20) {
			const struct trial_report *report = simulation_run(&simulation, n);
			size_t last = report->arm_count - 1;
			double truth = simulation.speeds[last] / simulation.speeds[0];

			missed |= report->arms[last].over[0].low > truth ||
				  report->arms[last].over[0].high < truth;
			if (!trial_report_best(report))
				continue;
			firsts[seed] = n < firsts[seed] ? n : firsts[seed];
			for (size_t arm = 0; arm <= last; arm++)
				wrong |=
					arm != report->leader &&
					simulation.speeds[arm] >= simulation.speeds[report->leader];
		}
		outcome.winners += firsts[seed] <= connections;
		outcome.wrong_winners += wrong;
		outcome.misses += missed;
	}
	qsort(firsts, trials, sizeof(*firsts), ascending);
	outcome.median_connections = firsts[trials / 2];
	print_message("%s: of %d trials, %d had a winner (half by %d connections), %d a wrong one, "
		      "and %d an interval that missed\n",
		      label, trials, outcome.winners, outcome.median_connections,
		      outcome.wrong_winners, outcome.misses);
	return outcome;
}

TEST(identical_arms_seldom_yield_a_winner)
{
	simulation = (struct simulation){.traffic = web_traffic, .speeds = {1, 1}};
	assert_in_range(simulate("identical, web", TRIALS, 5000).winners, 0, TRIALS / 20);
	simulation.traffic = steady_traffic;
	assert_in_range(simulate("identical, steady", TRIALS, 2000).winners, 0, TRIALS / 20);
}

TEST(two_arms_that_share_the_lead_seldom_yield_one)
{
	simulation = (struct simulation){.traffic = web_traffic, .speeds = {1, 0.7, 1.3, 1.3}};
	assert_in_range(simulate("four arms, two best", 200, 5000).winners, 0, 200 / 20);
}

TEST(a_real_gain_is_found_and_covered)
{
	struct outcome outcome;

	simulation = (struct simulation){.traffic = web_traffic, .speeds = {1, 1.25}};
	outcome = simulate("25% faster, web", 200, 5000);
	assert_int_equal(outcome.winners, 200);
	assert_int_equal(outcome.wrong_winners, 0);
	assert_in_range(outcome.misses, 0, 200 / 20);
	assert_in_range(outcome.median_connections, 100, 1000);
}

TEST(a_small_gain_among_several_arms_is_found_in_the_end)
{
	const struct trial_report *report;

	simulation = (struct simulation){.traffic = web_traffic, .speeds = {1, 1.05, 0.9}};
	simulation_start(&simulation, 1);
	report = simulation_run(&simulation, 200000);
	assert_string_equal(trial_report_best(report), "b");
	assert_int_equal(report->runner_up, 0);
	assert_between(1.05, report->arms[1].over[0].low, report->arms[1].over[0].high);
	assert_between(0.9, report->arms[2].over[0].low, report->arms[2].over[0].high);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(identical_arms_seldom_yield_a_winner),
		cmocka_unit_test(two_arms_that_share_the_lead_seldom_yield_one),
		cmocka_unit_test(a_real_gain_is_found_and_covered),
		cmocka_unit_test(a_small_gain_among_several_arms_is_found_in_the_end),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
