// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "parameters.h"
#include "base/json_add.h"

#include <string.h>

#define PARAM_ROW(key, type, initial, min, max, forced_max, words, help) \
	{#key,                                                           \
	 PARAM_##type,                                                   \
	 initial,                                                        \
	 min,                                                            \
	 max,                                                            \
	 forced_max,                                                     \
	 words,                                                          \
	 help,                                                           \
	 offsetof(struct cubic_params, key),                             \
	 sizeof(params_default.key)},

const struct cubic_params params_default = CUBIC_DEFAULT_PARAMS;
const struct param param_table[PARAM_TABLE_SIZE] = {CUBIC_PARAMS(PARAM_ROW)};

const struct param *param_find(const char *key)
{
	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		if (word_is(param_table[i].key, key))
			return &param_table[i];
	return NULL;
}

__u32 param_get(const struct param *param, const struct cubic_params *params)
{
	const void *field = (const char *)params + param->offset;

	if (param->size == sizeof(__u8))
		return *(const __u8 *)field;
	return param->size == sizeof(__u16) ? *(const __u16 *)field : *(const __u32 *)field;
}

void param_put(const struct param *param, struct cubic_params *params, __u32 value)
{
	void *field = (char *)params + param->offset;

	if (param->size == sizeof(__u8))
		*(__u8 *)field = value;
	else if (param->size == sizeof(__u16))
		*(__u16 *)field = value;
	else
		*(__u32 *)field = value;
}

const struct param param_preset = {
	.key = "preset",
	.type = PARAM_CHOICE,
	.max = 1,
	.words = "default rfc9438",
	.help = "rfc9438 turns every addition to the RFCs off, and default puts them back",
};

static int add_preset(struct param_changes *changes, const char *word, struct failure *failure)
{
#define PRESET_ROW(key, value) {PARAM_INDEX_##key, value},
	static const struct {
		size_t index;
		__u32 value;
	} rows[] = {CUBIC_PRESET_RFC9438(PRESET_ROW)};
	__u32 plain;

	if (changes->preset_given)
		return fail_input(failure, "preset is given twice; keep one");
	if (param_parse(&param_preset, word, false, &plain, failure))
		return -1;
	changes->preset_given = true;
	for (size_t i = 0; i < sizeof(rows) / sizeof(*rows); i++) {
		const struct param *param = &param_table[rows[i].index];

		if (changes->given[rows[i].index])
			continue;
		param_put(param, &changes->values, plain ? rows[i].value : param->initial);
		changes->given[rows[i].index] = changes->from_preset[rows[i].index] = true;
	}
	return 0;
}

#define PARAM_KEY_WORD(key, ...) " " #key

int param_changes_add(struct param_changes *changes, const char *key, const char *value, bool force,
		      struct failure *failure)
{
	const struct param *param = param_find(key);
	__u32 parsed;

	if (word_is(param_preset.key, key))
		return add_preset(changes, value, failure);
	if (!param)
		return fail_input(failure, "unknown key '%.40s'; the parameters are:%s preset", key,
				  CUBIC_PARAMS(PARAM_KEY_WORD));
	if (changes->given[param - param_table] && !changes->from_preset[param - param_table])
		return fail_input(failure, "%s is given twice; keep one", param->key);
	if (param_parse(param, value, force, &parsed, failure))
		return -1;
	param_put(param, &changes->values, parsed);
	changes->given[param - param_table] = true;
	changes->from_preset[param - param_table] = false;
	return 0;
}

int param_changes_parse(struct param_changes *changes, const char *assignment, bool force,
			struct failure *failure)
{
	const char *equals = strchr(assignment, '=');
	char key[64];

	if (!equals)
		return fail_input(failure, "'%.40s' is not KEY=VALUE; write it as in beta=0.7",
				  assignment);
	snprintf(key, sizeof(key), "%.*s", (int)(equals - assignment), assignment);
	return param_changes_add(changes, key, equals + 1, force, failure);
}

void param_changes_apply(const struct param_changes *changes, struct cubic_params *params)
{
	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		if (changes->given[i])
			param_put(&param_table[i], params,
				  param_get(&param_table[i], &changes->values));
}

void param_changes_merge(struct param_changes *changes, const struct param_changes *over)
{
	param_changes_apply(over, &changes->values);
	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		changes->given[i] |= over->given[i];
}

const struct param *params_differ(const struct cubic_params *a, const struct cubic_params *b)
{
	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		if (param_get(&param_table[i], a) != param_get(&param_table[i], b))
			return &param_table[i];
	return NULL;
}

const struct param *params_forced(const struct cubic_params *params)
{
	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		if (param_get(&param_table[i], params) > param_table[i].max)
			return &param_table[i];
	return NULL;
}

void param_changes_print(FILE *out, const char *name, const struct param_changes *changes)
{
	/* A section's name is read in lower case unless it is quoted. */
	const char *quote = strpbrk(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") ? "\"" : "";

	fprintf(out, "[%s%s%s]\n", quote, name, quote);
	for (const struct param *row = param_table; row < param_table + PARAM_TABLE_SIZE; row++)
		if (changes->given[row - param_table])
			fprintf(out, "%s = %s\n", row->key,
				param_format(row, param_get(row, &changes->values)).text);
	if (params_forced(&changes->values))
		fputs("force = on\n", out);
}

void params_print_section(FILE *out, const char *name, const struct cubic_params *params)
{
	struct param_changes all = {.values = *params};

	memset(all.given, true, sizeof(all.given));
	param_changes_print(out, name, &all);
}

struct json_object *params_to_json(const struct cubic_params *params)
{
	struct json_object *object = json_object_new_object();

	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		json_add(object, param_table[i].key,
			 param_value_to_json(&param_table[i], param_get(&param_table[i], params)));
	return object;
}

struct json_object *param_table_to_json(void)
{
	struct json_object *rows = json_object_new_array();

	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++)
		json_object_array_add(rows, param_to_json(&param_table[i]));
	return rows;
}
