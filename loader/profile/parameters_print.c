// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The half of parameters.h that makes config sections and JSON. */
#include "base/json_add.h"
#include "parameters.h"

#include <string.h>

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
