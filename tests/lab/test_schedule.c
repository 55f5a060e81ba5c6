// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Mahimahi traces as users' tools write them, and the made-up cellular ones. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

#include "../../tools/lab/scenario/schedule.h"

struct text {
	const char *bytes;
	size_t size;
};

#define TEXT(literal) ((struct text){literal, sizeof(literal) - 1})

static int read_text(struct wire_schedule *schedule, struct text text)
{
	FILE *file = fmemopen((void *)text.bytes, text.size, "r");
	int err = schedule_read(schedule, file, "the trace");

	fclose(file);
	return err;
}

static void line_ends_blanks_and_marks_make_no_difference(void **state)
{
	const struct text texts[] = {
		TEXT("0\n7\n7\n12\n"),
		TEXT("0\r\n7\r\n7\r\n12"),
		TEXT("0\r7\r7\r12\r"),
		TEXT("\xef\xbb\xbf"
		     "0\n\n 7\t\n \r\n007\n12\n\n"),
		TEXT("\xff\xfe"
		     "0\0\n\0"
		     "7\0\n\0"
		     "7\0\r\0\n\0"
		     "1\0"
		     "2\0"),
		TEXT("\xfe\xff\0"
		     "0\0\n\0"
		     "7\0\n\0"
		     "7\0\n\0"
		     "1\0"
		     "2"),
	};
	const uint32_t times_ms[] = {0, 7, 7, 12};
	struct wire_schedule schedule;

	(void)state;
	for (int i = 0; i < LENGTH(texts); i++) {
		assert_int_equal(read_text(&schedule, texts[i]), 0);
		assert_int_equal(schedule.count, LENGTH(times_ms));
		assert_memory_equal(schedule.times_ms, times_ms, sizeof(times_ms));
		free(schedule.times_ms);
	}
}

static void nothing_else_is_guessed_at(void **state)
{
	const struct text texts[] = {
		TEXT("\n"),
		TEXT("0\n0\n"),
		TEXT("5\n4\n"),
		TEXT("1.5\n"),
		TEXT("-1\n"),
		TEXT("1 2\n"),
		TEXT("1,000\n"),
		TEXT("1\0"
		     "2\n"),
		TEXT("86400001\n"),
		TEXT("18446744073709551617\n"),
		TEXT("\xff\xfe"
		     "1\1"),
	};
	struct wire_schedule schedule;

	(void)state;
	for (int i = 0; i < LENGTH(texts); i++) {
		assert_int_equal(read_text(&schedule, texts[i]), -1);
		free(schedule.times_ms);
	}
}

static void a_cellular_trace_has_its_mean_and_wanders(void **state)
{
	const struct wire_schedule *schedule = schedule_cellular(12112e3, 1);
	uint64_t least = UINT64_MAX, most = 0;

	(void)state;
	assert_float_equal(schedule_rate_bps(schedule) / 12112e3, 1, 0.001);
	for (int ms = 0; ms < 60000; ms += 1000) {
		uint64_t chances = wire_chances_before(schedule, ms + 1000) -
				   wire_chances_before(schedule, ms);

		least = chances < least ? chances : least;
		most = chances > most ? chances : most;
	}
	assert_true(least < 600 && most > 1500);
	assert_int_not_equal(schedule->times_ms[999], schedule_cellular(12112e3, 2)->times_ms[999]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(line_ends_blanks_and_marks_make_no_difference),
		cmocka_unit_test(nothing_else_is_guessed_at),
		cmocka_unit_test(a_cellular_trace_has_its_mean_and_wanders),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
