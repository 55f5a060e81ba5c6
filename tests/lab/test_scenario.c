// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Descriptions of runs: units, and what follows from the options. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>
/* The loader has one of its own. */
#undef fail

#include "../../tools/lab/base/units.h"
#include "../../tools/lab/scenario/scenario.h"

static struct scenario parsed(const char *description)
{
	struct scenario scenario;

	assert_int_equal(scenario_parse(&scenario, description), 0);
	return scenario;
}

static void units_scale(void **state)
{
	static const struct {
		const char *text;
		enum quantity kind;
		double value;
	} cases[] = {
		{"12mbit", QUANTITY_RATE, 12e6}, {"1.5Gbit", QUANTITY_RATE, 1.5e9},
		{"80ms", QUANTITY_TIME, 0.08},   {"2min", QUANTITY_TIME, 120},
		{"0", QUANTITY_TIME, 0},         {"117KiB", QUANTITY_SIZE, 119808},
		{"10MB", QUANTITY_SIZE, 1e7},    {"0.1%", QUANTITY_SHARE, 0.001},
		{"1e-3", QUANTITY_SHARE, 0.001}, {"1e4", QUANTITY_COUNT, 10000},
	};
	double value;

	(void)state;
	for (int i = 0; i < LENGTH(cases); i++) {
		assert_true(units_read(cases[i].text, cases[i].kind, &value));
		assert_float_equal(value, cases[i].value, 1e-9);
	}
}

static void units_refuse_what_strtod_would_take(void **state)
{
	static const char *const texts[] = {"",     "s",    "-1s",    "+1s", " 1s", "0x10s",
					    "nans", "infs", "1e999s", "1",   "1ss", "1mbit"};
	double value;

	(void)state;
	for (int i = 0; i < LENGTH(texts); i++)
		assert_false(units_read(texts[i], QUANTITY_TIME, &value));
	assert_false(units_read("1.5", QUANTITY_COUNT, &value));
}

static void queue_units_come_to_packets(void **state)
{
	(void)state;
	/* 12.112 Mbit/s is 1,000 frames a second. */
	assert_int_equal(parsed("--rate 12112kbit --queue 80").paths[0].queue_packets, 80);
	assert_int_equal(parsed("--rate 12112kbit --queue 25ms").paths[0].queue_packets, 25);
	assert_int_equal(
		parsed("--queue 0.5bdp --rate 12112kbit --rtt 80ms").paths[0].queue_packets, 40);
	assert_int_equal(parsed("--rate 12112kbit --rtt 80ms").paths[0].queue_packets, 80);
	assert_int_equal(parsed("--queue 117KiB").paths[0].queue_packets, 79);
}

static void second_path_inherits_in_any_order(void **state)
{
	struct scenario scenario = parsed("--second-path rate=5mbit --rtt 80ms --rate 10mbit");

	(void)state;
	assert_float_equal(scenario.paths[0].rate_bps, 10e6, 0);
	assert_float_equal(scenario.paths[1].rate_bps, 5e6, 0);
	assert_float_equal(scenario.paths[1].rtt_s, 0.08, 1e-9);
	assert_int_equal(scenario.paths[1].queue_packets, 33);
}

static void flow_keys_and_parameters_mix(void **state)
{
	struct scenario scenario =
		parsed("--flow cubic9438,beta=0.8,count=3,start=5s,size=10MB,rtt=40ms --flow reno");
	const struct group *group = &scenario.groups[0];

	(void)state;
	assert_string_equal(group->cc, "cubic9438");
	assert_string_equal(group->label, "cubic9438,beta=0.8");
	assert_int_equal(group->params.beta, 800);
	assert_int_equal(group->params.c, 400);
	assert_float_equal(group->start_s, 5, 0);
	assert_float_equal(group->size_bytes, 1e7, 0);
	assert_int_equal(scenario_flows(&scenario), 4);
	assert_false(scenario.groups[1].ours);
}

static void capacity_follows_rate_changes(void **state)
{
	struct scenario scenario =
		parsed("--rate 10mbit --rate-change 10s:20mbit --rate-change 20s:5mbit");

	(void)state;
	assert_float_equal(scenario_capacity_bits(&scenario, 0, 5, 22), 50e6 + 200e6 + 10e6, 1);
	assert_float_equal(scenario_capacity_bits(&scenario, 0, 12, 13), 20e6, 1);
	assert_float_equal(scenario_peak_bps(&scenario), 20e6, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(units_scale),
		cmocka_unit_test(units_refuse_what_strtod_would_take),
		cmocka_unit_test(queue_units_come_to_packets),
		cmocka_unit_test(second_path_inherits_in_any_order),
		cmocka_unit_test(flow_keys_and_parameters_mix),
		cmocka_unit_test(capacity_follows_rate_changes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
