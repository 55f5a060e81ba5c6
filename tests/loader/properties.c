// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "properties.h"
#include "config/config_file.h"
#include "profile/profile.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void check_message(const struct failure *failure)
{
	assert(failure->bad_input && failure->text[0]);
	assert(!strpbrk(failure->text, "\n\r\033"));
}

/* The controller would use each value as it is. */
static void check_in_range(const struct cubic_params *params)
{
	struct cubic_params repaired = *params;

	cubic_params_repair(&repaired);
	assert(!params_differ(params, &repaired));
}

static void check_value(const struct param *param, const char *text, __u32 value, bool force)
{
	struct failure failure;
	char *end;
	double number = strtod(text, &end);
	__u32 again;

	assert(force || value <= param->max);
	assert(!param_parse(param, param_format(param, value).text, force, &again, &failure));
	assert(again == value);
	/* The C library reads the same number. */
	if (value < param_word_count(param))
		return;
	if (param->type == PARAM_COUNT)
		assert(!*end && number == value);
	else if (param->type == PARAM_DECIMAL || param->type == PARAM_AUTO_DECIMAL)
		assert(!*end && fabs(number * CUBIC_MILLI - value) < 1e-6);
}

bool check_assignment(const char *text, bool force)
{
	struct cubic_params params = params_default;
	struct param_changes changes = {0};
	struct failure failure;
	bool accepted = !param_changes_parse(&changes, text, force, &failure);
	int given = 0;

	param_changes_apply(&changes, &params);
	check_in_range(&params);
	for (int i = 0; i < PARAM_TABLE_SIZE; i++) {
		if (!changes.given[i] || changes.from_preset[i])
			continue;
		given++;
		check_value(&param_table[i], strchr(text, '=') + 1,
			    param_get(&param_table[i], &params), force);
	}
	assert(changes.preset_given || given == accepted);
	if (!accepted)
		check_message(&failure);
	return accepted;
}

char *config_text(const struct config *config)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	config_print(out, config);
	fclose(out);
	return text;
}

bool check_config(const char *text, size_t size)
{
	struct config config, again;
	char *printed, *reprinted;
	struct failure failure;
	unsigned int defaults = 0;

	if (config_parse(&config, text, size, false, &failure)) {
		check_message(&failure);
		assert(!config.count);
		assert(size > CONFIG_MAX_BYTES || !strncmp(failure.text, "line ", 5));
		return false;
	}
	foreach(spec, &config) {
		struct cubic_params params = spec_params(spec);

		assert(!profile_name_check(spec->name, &failure));
		assert(config_find(&config, spec->name) == spec);
		assert(!params_forced(&params) || spec->values[SPEC_FORCE]);
		check_in_range(&params);
		defaults += spec->values[SPEC_DEFAULT];
	}
	assert(defaults <= 1);
	printed = config_text(&config);
	assert(!config_parse(&again, printed, strlen(printed), false, &failure));
	reprinted = config_text(&again);
	assert(!strcmp(printed, reprinted));
	free(printed);
	free(reprinted);
	config_free(&config);
	config_free(&again);
	return true;
}
