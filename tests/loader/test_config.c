// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The config file: worked cases, seeded respellings of clean files, and seeded damage. */
#include "expect.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define PICK(...)                                           \
	((const char *[]){__VA_ARGS__}[random_next(&seed) % \
				       (sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))])

static uint64_t seed = 9438;
static struct config config;
static struct failure failure;

static int parse(const char *text)
{
	config_free(&config);
	return config_parse(&config, text, strlen(text), false, &failure);
}

TEST(sections_hold_their_own_values)
{
	assert_int_equal(parse("[Empty]\n[\"Web\"]\nbeta=1\nforce=yes\ndefault:on\n"
			       "[bulk]\n  c = '2.5' ; steep\n  max_flows = 7"),
			 0);
	assert_int_equal(config.count, 3);
	assert_string_equal(config.items[0].name, "empty");
	assert_string_equal(config.items[1].name, "Web");
	assert_int_equal(spec_params(&config.items[1]).beta, 1000);
	assert_int_equal(config.items[1].values[SPEC_DEFAULT], 1);
	assert_int_equal(spec_params(&config.items[2]).beta, 700);
	assert_int_equal(spec_params(&config.items[2]).c, 2500);
	assert_int_equal(config.items[2].values[SPEC_MAX_FLOWS], 7);
}

TEST(rules_stand_between_profiles)
{
	char text[1024];

	sprintf(text,
		"[ ASSIGN  Web ]\nport=443\n[assign]\nc=2\n[assign \"Web\"]\ncgroup = '/%0200d/%0200d'",
		1, 2);
	assert_int_equal(parse(text), 0);
	assert_int_equal(config.count, 1);
	assert_string_equal(config.items[0].name, "assign");
	assert_int_equal(config.rules.count, 2);
	assert_string_equal(config.rules.items[0].algorithm, "web");
	assert_string_equal(config.rules.items[1].algorithm, "Web");
	assert_true(check_config(text, strlen(text)));
	sprintf(text, "/%0200d/%0200d", 1, 2);
	assert_string_equal(selector_part(&config.rules.items[1].selector, SELECTOR_CGROUP).text,
			    text);
}

TEST(refusals_name_the_line_and_the_cause)
{
	static const char *const cases[][2] = {
		{"beta=0.7", "line 1: 'beta' is outside any section"},
		{"[a]\r\n\r\nbeta=0,7", "line 3: beta: '0,7' has a decimal comma"},
		{"[a]\nbeta=0.7\nBeta=0.7", "line 3: beta is given twice"},
		{"[a]\ndefault=no\ndefault=no", "line 3: default is given twice"},
		{"[a]\n[b]\n[A]", "line 3: [a] is given twice"},
		{"[a]\n#\nbta=1", "line 3: unknown key 'bta'"},
		{"[a]\nbeta 0.7\nc=1", "line 2: expected KEY = VALUE"},
		{"[a]\nbeta", "line 2: expected KEY = VALUE"},
		{"[a]\n[b\nc=1", "line 2: '[b' is not a section header"},
		{"[a] c=1", "line 1: '[a] c=1' is not a section header"},
		{"[]", "line 1: '' is not a valid profile name"},
		{"[sixteen_letters_]", "line 1: 'sixteen_letters_' is not a valid profile name"},
		{"[a]\nbeta=1\nc=1\n[b]\nforce=on", "line 2: beta: '1' is out of range"},
		{"[a]\nforce=on\n[b]\nbeta=1", "line 4: beta: '1' is out of range"},
		{"[a]\ndefault=on\n[b]\ndefault=on", "line 4: [a] is the default already"},
		{"[a]\nmax_flows=0", "line 2: max_flows: '0' is out of range"},
		{"[a]\n\xce\xb2=0.7", "line 2: column 1 is not plain ASCII"},
		{"[a]\n[assign a]\n\n[b]", "line 2: [assign a] selects nothing"},
		{"[assign a]\nbeta=0.8", "line 2: unknown key 'beta' in a rule"},
		{"[assign a]\nport=1\n[assign b]\nport=1", "line 3: there are two rules for"},
		{"[a]\nbeta=1\n[assign a]\nport=1", "line 2: beta: '1' is out of range"},
	};

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		assert_int_equal(parse(cases[i][0]), -1);
		assert_contains(failure.text, cases[i][1]);
	}
	assert_int_equal(config_parse(&config, "[\0a\0]\0", 6, false, &failure), -1);
	assert_contains(failure.text, "UTF-16");
}

TEST(marked_utf16_is_read)
{
	assert_int_equal(config_parse(&config, "\xff\xfe[\0a\0]\0#\0\n\x03", 12, false, &failure),
			 0);
	assert_string_equal(config.items[0].name, "a");
	assert_int_equal(config_parse(&config, "\xfe\xff\0[\0b\0]", 8, false, &failure), 0);
	assert_string_equal(config.items[0].name, "b");
	/* U+0162, whose low byte is a letter. */
	assert_int_equal(config_parse(&config, "\xfe\xff\0[\1b\0]", 8, false, &failure), -1);
}

TEST(limits_are_exact)
{
	static char text[CONFIG_MAX_BYTES + 2];
	int length = 0;

	memset(text, '#', CONFIG_MAX_BYTES);
	assert_int_equal(parse(text), 0);
	text[CONFIG_MAX_BYTES] = '#';
	assert_int_equal(parse(text), -1);
	assert_contains(failure.text, "1024 KiB");

	for (int i = 0; i < CONFIG_MAX_PROFILES; i++)
		length += sprintf(text + length, "[p%d]\n", i);
	assert_int_equal(parse(text), 0);
	sprintf(text + length, "[last]");
	assert_int_equal(parse(text), -1);
	assert_string_equal(failure.text, "line 65: more than 64 profiles");

	sprintf(text, "[a]\nc=%01598d", 2);
	assert_int_equal(parse(text), 0);
	assert_int_equal(spec_params(config.items).c, 2000);
	sprintf(text, "[a]\nc=%01599d", 2);
	assert_int_equal(parse(text), -1);
}

static void put_untidily(FILE *out, const char *word)
{
	fputs(PICK("", "", " ", "\t", "   ", "\xc2\xa0"), out);
	for (; *word; word++)
		fputc(random_next(&seed) % 3 ? *word : toupper(*word), out);
	fputs(PICK("", "", " ", "\t"), out);
}

static void end_line(FILE *out)
{
	fputs(PICK("", "", "# c = 9", "; [x]", " #\xe9"), out);
	fputs(PICK("\n", "\r\n", "\r", "\n\n", "\n  ; note\n"), out);
}

/* Fills `wanted` with random profiles, and returns a file that gives them as a person might. */
static char *untidy_file(struct config *wanted)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	*wanted = (struct config){.count = 1 + random_next(&seed) % 3};
	fputs(PICK("", "\xef\xbb\xbf"), out);
	for (struct profile_spec *spec = wanted->items; spec < wanted->items + wanted->count;
	     spec++) {
		sprintf(spec->name, "web.%d", (int)(spec - wanted->items));
		put_untidily(out, "[");
		put_untidily(out, spec->name);
		put_untidily(out, "]");
		end_line(out);
		for (uint32_t i = random_next(&seed) % 16; i < PARAM_TABLE_SIZE;
		     i += 1 + random_next(&seed) % 3) {
			const struct param *row = &param_table[i];
			__u32 value = row->min + random_next(&seed) % (row->max - row->min + 1);

			spec->changes.given[i] = true;
			param_put(row, &spec->changes.values, value);
			put_untidily(out, row->key);
			fputc('=', out);
			if (row->type != PARAM_SWITCH)
				put_untidily(out, param_format(row, value).text);
			else if (value)
				put_untidily(out, PICK("on", "yes", "true", "1"));
			else
				put_untidily(out, PICK("off", "no", "false", "0"));
			end_line(out);
		}
	}
	fclose(out);
	return text;
}

TEST(an_untidy_file_reads_like_a_clean_one)
{
	for (int i = 0; i < 2000; i++) {
		struct config wanted;
		char *text = untidy_file(&wanted), *expected = config_text(&wanted), *got;

		assert_string_equal(parse(text) ? failure.text : "", "");
		got = config_text(&config);
		assert_string_equal(got, expected);
		free(text);
		free(expected);
		free(got);
	}
}

TEST(a_damaged_file_is_sound_or_refused)
{
	int accepted = 0;

	for (int i = 0; i < 5000; i++) {
		struct config wanted;
		char *text = untidy_file(&wanted);
		size_t size = strlen(text);

		text[random_next(&seed) % size] =
			*PICK("", "[", "]", "=", "\n", "#", "9", "\"", "\xc2");
		accepted += check_config(text, size - random_next(&seed) % 4);
		free(text);
	}
	assert_in_range(accepted, 100, 4900);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sections_hold_their_own_values),
		cmocka_unit_test(rules_stand_between_profiles),
		cmocka_unit_test(refusals_name_the_line_and_the_cause),
		cmocka_unit_test(marked_utf16_is_read),
		cmocka_unit_test(limits_are_exact),
		cmocka_unit_test(an_untidy_file_reads_like_a_clean_one),
		cmocka_unit_test(a_damaged_file_is_sound_or_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
