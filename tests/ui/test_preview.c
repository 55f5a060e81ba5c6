// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The preview's curves against RFC 9438's formulas, and its bounds. */
#include "../../tools/ui/preview.h"
#include "../unit/check.h"
#include "profile/parameters.h"

static struct preview_curve curve;

static double cwnd_at(double time_s)
{
	size_t i = 0;

	while (curve.items[i].time_s < time_s)
		i++;
	return curve.items[i].cwnd;
}

static struct preview_path path_after(enum preview_event event)
{
	return (struct preview_path){event, .cwnd = 1000, .rtt_ms = 100, .seconds = 20};
}

TEST(a_loss_gives_equation_1)
{
	static const struct {
		__u16 beta, c;
	} cases[] = {{700, 400}, {500, 400}, {900, 100}, {700, 2000}};
	struct preview_path path = path_after(PREVIEW_LOSS);
	struct cubic_params params = params_default;

	params.reno_friendly = false;
	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		double c = cases[i].c / 1000.0, k = cbrt((1000 - cases[i].beta) / c);

		params.beta = cases[i].beta;
		params.c = cases[i].c;
		preview_cubic(&path, &params, &curve);
		assert_near(curve.items[0].cwnd, 1000, 0);
		assert_near(curve.items[1].cwnd, cases[i].beta, 0);
		for (int t = 1; t <= 12; t++)
			assert_near(cwnd_at(t), c * pow(t - k, 3) + 1000, 15);
	}
}

TEST(each_event_shows_its_own_parameter)
{
	struct preview_path path = path_after(PREVIEW_ECN);
	struct cubic_params params = params_default;

	params.beta_ecn = 850;
	preview_cubic(&path, &params, &curve);
	assert_near(curve.items[1].cwnd, 850, 0);

	/* Fast convergence puts the plateau at (1 + 0.7) / 2, which takes cbrt(150 / 0.4) s. */
	path = path_after(PREVIEW_EARLY_LOSS);
	preview_cubic(&path, &params, &curve);
	assert_near(cwnd_at(7.2), 850, 2);
	params.fast_convergence = false;
	preview_cubic(&path, &params, &curve);
	assert_near(cwnd_at(9.1), 1000, 2);

	/* Ten doublings reach ssthresh. */
	path = path_after(PREVIEW_TIMEOUT);
	preview_cubic(&path, &params, &curve);
	assert_near(curve.items[1].cwnd, 1, 0);
	assert_near(cwnd_at(1.2), 700, 3);
}

TEST(reno_halves_and_adds_a_segment_a_round)
{
	struct preview_path path = path_after(PREVIEW_LOSS);

	preview_reno(&path, &curve);
	assert_near(curve.items[1].cwnd, 500, 0);
	assert_near(cwnd_at(20), 700, 2);

	/* From 20 to 41 segments takes 21 rounds and a little, so nine losses fit in 20 s. */
	path = path_after(PREVIEW_REPEATED_LOSS);
	path.cwnd = 40;
	preview_reno(&path, &curve);
	int losses = 0;

	for (size_t i = 2; i < curve.count; i++)
		losses += curve.items[i].cwnd < curve.items[i - 1].cwnd;
	assert_int_equal(losses, 9);
}

TEST(any_input_in_range_gives_a_whole_curve)
{
	uint64_t seed = 9438;

	for (int round = 0; round < 300; round++) {
		struct preview_path path = {
			.event = random_between(&seed, 0, PREVIEW_EVENTS - 1),
			.cwnd = random_scale(&seed, PREVIEW_MIN_CWND, PREVIEW_MAX_CWND),
			.rtt_ms = random_scale(&seed, 1, PREVIEW_MAX_RTT_MS),
			.seconds = random_scale(&seed, 1, PREVIEW_MAX_SECONDS),
		};
		struct cubic_params params;

		for (const struct param *param = param_table;
		     param < param_table + PARAM_TABLE_SIZE; param++) {
			__u32 choices[] = {param->min, param->forced_max,
					   random_between(&seed, param->min, param->forced_max)};

			param_put(param, &params, choices[random_between(&seed, 0, 2)]);
		}
		preview_cubic(&path, &params, &curve);
		assert_in_range(curve.count, 3, PREVIEW_MAX_POINTS);
		assert_between(curve.items[curve.count - 1].time_s, path.seconds - 0.001,
			       path.seconds + 0.13);
		for (size_t i = 1; i < curve.count; i++) {
			assert_true(curve.items[i].time_s >= curve.items[i - 1].time_s);
			assert_between(curve.items[i].cwnd, 1, UINT32_MAX);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_loss_gives_equation_1),
		cmocka_unit_test(each_event_shows_its_own_parameter),
		cmocka_unit_test(reno_halves_and_adds_a_segment_a_round),
		cmocka_unit_test(any_input_in_range_gives_a_whole_curve),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
