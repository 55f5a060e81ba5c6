// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* No floating point is parsed, so the locale has no say. */
#include "values.h"
#include "json_add.h"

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

static const char *parse_value(const struct param *param, const char *text, bool force,
			       __u64 *value)
{
	const char *problem;

	if (param->type == PARAM_SWITCH || param->type == PARAM_CHOICE) {
		bool is_switch = param->type == PARAM_SWITCH;
		int index = word_index(is_switch ? SWITCH_WORDS : param->words, text);

		*value = is_switch ? index % 2 : index;
		return index < 0 ? "is not one of its values" : NULL;
	}
	if (param->type == PARAM_AUTO_DECIMAL && word_is("auto", text)) {
		*value = CUBIC_AUTO;
		return NULL;
	}
	problem = parse_number(text, param->type == PARAM_COUNT ? 1 : CUBIC_MILLI, value);
	if (!problem && (*value < param->min || *value > (force ? param->forced_max : param->max)))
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

static bool is_auto(const struct param *param, __u32 value)
{
	return param->type == PARAM_AUTO_DECIMAL && value == CUBIC_AUTO;
}

struct param_text param_format(const struct param *param, __u32 value)
{
	struct param_text out = {"auto"};

	if (param->type == PARAM_SWITCH)
		return word_at(SWITCH_WORDS, !!value);
	if (param->type == PARAM_CHOICE)
		return word_at(param->words, value);
	if (param->type == PARAM_COUNT) {
		snprintf(out.text, sizeof(out.text), "%u", value);
	} else if (!is_auto(param, value)) {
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
	append(&out, param->type == PARAM_AUTO_DECIMAL ? "auto, or " : "",
	       param_format(param, param->min).text);
	append(&out, " to ", param_format(param, param->max).text);
	if (param->forced_max > param->max) {
		append(&out, " (to ", param_format(param, param->forced_max).text);
		append(&out, " with --force", ")");
	}
	return out;
}

struct json_object *param_value_to_json(const struct param *param, __u32 value)
{
	if (param->type == PARAM_SWITCH)
		return json_object_new_boolean(value != 0);
	if (param->type == PARAM_COUNT)
		return json_object_new_int64(value);
	if (param->type == PARAM_CHOICE || is_auto(param, value))
		return json_object_new_string(param_format(param, value).text);
	return json_object_new_double_s((double)value / CUBIC_MILLI,
					param_format(param, value).text);
}

struct json_object *param_to_json(const struct param *param)
{
	static const char *const types[] = {
		[PARAM_DECIMAL] = "decimal", [PARAM_AUTO_DECIMAL] = "auto_decimal",
		[PARAM_COUNT] = "count",     [PARAM_SWITCH] = "switch",
		[PARAM_CHOICE] = "choice",
	};
	struct json_object *row = json_object_new_object();

	json_add_string(row, "key", param->key);
	json_add_string(row, "type", types[param->type]);
	json_add(row, "default", param_value_to_json(param, param->initial));
	json_add_string(row, "help", param->help);
	if (param->type == PARAM_CHOICE) {
		struct json_object *choices = json_object_new_array();

		for (__u32 i = 0; i <= param->max; i++)
			json_object_array_add(choices, param_value_to_json(param, i));
		json_add(row, "choices", choices);
	} else if (param->type != PARAM_SWITCH) {
		json_add(row, "min", param_value_to_json(param, param->min));
		json_add(row, "max", param_value_to_json(param, param->max));
		json_add(row, "forced_max", param_value_to_json(param, param->forced_max));
	}
	return row;
}
