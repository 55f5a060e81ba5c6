// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The half of values.h that makes JSON. */
#include "json_add.h"
#include "values.h"

struct json_object *param_value_to_json(const struct param *param, __u32 value)
{
	if (param->type == PARAM_SWITCH)
		return json_object_new_boolean(value != 0);
	if (value < param_word_count(param) || param->type == PARAM_TIME)
		return json_object_new_string(param_format(param, value).text);
	if (param->type == PARAM_COUNT)
		return json_object_new_int64(value);
	return json_object_new_double_s((double)value / CUBIC_MILLI,
					param_format(param, value).text);
}

struct json_object *param_to_json(const struct param *param)
{
	static const char *const types[] = {
		[PARAM_DECIMAL] = "decimal", [PARAM_AUTO_DECIMAL] = "auto_decimal",
		[PARAM_COUNT] = "count",     [PARAM_SWITCH] = "switch",
		[PARAM_CHOICE] = "choice",   [PARAM_TIME] = "time",
	};
	struct json_object *row = json_object_new_object();

	json_add_string(row, "key", param->key);
	json_add_string(row, "type", types[param->type]);
	json_add(row, "default", param_value_to_json(param, param->initial));
	json_add_string(row, "help", param->help);
	if (param->type == PARAM_SWITCH)
		return row;
	if (param_word_count(param)) {
		struct json_object *words = json_object_new_array();

		for (__u32 i = 0; i < param_word_count(param); i++)
			json_object_array_add(words, param_value_to_json(param, i));
		json_add(row, param->type == PARAM_CHOICE ? "choices" : "words", words);
	}
	if (param->type != PARAM_CHOICE) {
		json_add(row, "min", param_value_to_json(param, param_least(param)));
		json_add(row, "max", param_value_to_json(param, param->max));
		json_add(row, "forced_max", param_value_to_json(param, param->forced_max));
	}
	return row;
}
