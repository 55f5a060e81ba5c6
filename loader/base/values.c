// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* No floating point is parsed, so the locale has no say. */
#include "values.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* Even places are off, odd ones on. */
#define SWITCH_WORDS "off on no yes false true 0 1"

bool word_is(const char *word, const char *text)
{
	while (*word &&
	       (*word == tolower((unsigned char)*text) || (*word == '_' && *text == '-'))) {
		word++;
		text++;
	}
	return !*word && !*text;
}

/* The word at `index` of a space-separated list; empty past its end. */
static struct param_text word_at(const char *words, __u32 index)
{
	struct param_text word;

	for (; index && *words; index--) {
		words += strcspn(words, " ");
		words += *words == ' ';
	}
	snprintf(word.text, sizeof(word.text), "%.*s", (int)strcspn(words, " "), words);
	return word;
}

static int word_index(const char *words, const char *text)
{
	for (int i = 0; word_at(words, i).text[0]; i++)
		if (word_is(word_at(words, i).text, text))
			return i;
	return -1;
}

/* A word stands for its index. In a row of numbers, those begin above the last word. */
static const char *words_of(const struct param *param)
{
	if (param->type == PARAM_SWITCH)
		return SWITCH_WORDS;
	return param->type == PARAM_AUTO_DECIMAL ? "auto" : param->words ?: "";
}

__u32 param_word_count(const struct param *param)
{
	__u32 count = 0;

	while (word_at(words_of(param), count).text[0])
		count++;
	return count;
}

__u32 param_least(const struct param *param)
{
	return param->min > param_word_count(param) ? param->min : param_word_count(param);
}

/* Reads digits with an optional point, in units of 1/scale. Returns what is wrong, or NULL. */
static const char *parse_number(const char *text, __u32 scale, __u64 *value)
{
	bool negative = *text == '-', digits = false, too_fine = false;
	const char *at = text + (negative || *text == '+');

	/* Saturates above every range. */
	for (*value = 0; isdigit((unsigned char)*at); at++, digits = true)
		if (*value <= UINT32_MAX)
			*value = *value * 10 + (__u64)(*at - '0') * scale;
	if (*at == '.' && scale > 1) {
		__u32 place = scale / 10;

		for (at++; isdigit((unsigned char)*at); at++, place /= 10, digits = true) {
			*value += (__u64)(*at - '0') * place;
			too_fine |= !place && *at != '0';
		}
	}
	if (*at == ',' && scale > 1)
		return "has a decimal comma (write a point)";
	if (*at || !digits)
		return scale > 1 ? "is not a decimal number"
				 : "is not a whole number in plain digits";
	if (negative)
		return "is out of range";
	return too_fine ? "has more than 3 decimal places" : NULL;
}

/* In milliseconds. */
static const char *parse_time(const char *text, __u64 *value)
{
	size_t length = strspn(text, "0123456789.,+-");
	const char *unit = text + length + (text[length] == ' ');
	bool seconds = word_is("s", unit);
	char number[32];

	if (length >= sizeof(number) || (!seconds && !word_is("ms", unit)))
		return "is not a time in ms or s";
	snprintf(number, sizeof(number), "%.*s", (int)length, text);
	return parse_number(number, seconds ? CUBIC_MILLI : 1, value);
}

static const char *parse_value(const struct param *param, const char *text, bool force,
			       __u64 *value)
{
	int index = word_index(words_of(param), text);
	const char *problem;

	if (index >= 0) {
		*value = param->type == PARAM_SWITCH ? index % 2 : index;
		return NULL;
	}
	if (param->type == PARAM_SWITCH || param->type == PARAM_CHOICE)
		return "is not one of its values";
	problem = param->type == PARAM_TIME
			  ? parse_time(text, value)
			  : parse_number(text, param->type == PARAM_COUNT ? 1 : CUBIC_MILLI, value);
	if (!problem &&
	    (*value < param_least(param) || *value > (force ? param->forced_max : param->max)))
		return "is out of range";
	return problem;
}

int param_parse(const struct param *param, const char *text, bool force, __u32 *value,
		struct failure *failure)
{
	__u64 parsed;
	const char *problem = parse_value(param, text, force, &parsed);

	if (!*text)
		return fail_input(failure, "%s has no value; use %s", param->key,
				  param_range(param).text);
	if (problem)
		return fail_input(failure, "%s: '%.40s' %s; use %s", param->key, text, problem,
				  param_range(param).text);
	*value = parsed;
	return 0;
}

int count_parse(const char *key, const char *text, __u32 min, __u32 max, __u32 *value,
		struct failure *failure)
{
	const struct param row = {.key = key, .type = PARAM_COUNT, .min = min, .max = max};

	return param_parse(&row, text, false, value, failure);
}

struct param_text param_format(const struct param *param, __u32 value)
{
	struct param_text out =
		word_at(words_of(param), param->type == PARAM_SWITCH ? !!value : value);

	if (out.text[0] || param->type == PARAM_CHOICE)
		return out;
	if (param->type == PARAM_COUNT || param->type == PARAM_TIME) {
		snprintf(out.text, sizeof(out.text), "%u%s", value,
			 param->type == PARAM_TIME ? "ms" : "");
	} else {
		int end = snprintf(out.text, sizeof(out.text), "%u.%03u", value / CUBIC_MILLI,
				   value % CUBIC_MILLI);

		while (out.text[end - 1] == '0')
			end--;
		out.text[end - (out.text[end - 1] == '.')] = '\0';
	}
	return out;
}

static void append(struct param_text *out, const char *before, const char *text)
{
	size_t used = strlen(out->text);

	if (snprintf(out->text + used, sizeof(out->text) - used, "%s%s", before, text) < 0)
		out->text[used] = '\0';
}

struct param_text param_range(const struct param *param)
{
	struct param_text out = {""};

	if (param->type == PARAM_SWITCH)
		return (struct param_text){"on or off"};
	if (param->type == PARAM_CHOICE) {
		for (__u32 i = 0; i < param->max; i++)
			append(&out, i ? ", " : "", word_at(param->words, i).text);
		append(&out, " or ", word_at(param->words, param->max).text);
		return out;
	}
	for (__u32 i = 0; i < param_word_count(param); i++)
		append(&out, param_format(param, i).text, ", ");
	append(&out, out.text[0] ? "or " : "", param_format(param, param_least(param)).text);
	append(&out, " to ", param_format(param, param->max).text);
	if (param->forced_max > param->max) {
		append(&out, " (to ", param_format(param, param->forced_max).text);
		append(&out, " with --force", ")");
	}
	return out;
}
