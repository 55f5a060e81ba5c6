// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "arguments.h"

#include <stdlib.h>
#include <string.h>

#include "../scenario/scenario.h"

#include "../scenario/link_options.h"

bool arguments_next(struct arguments *arguments)
{
	const char *word = *arguments->next;

	if (!word)
		return false;
	arguments->next++;
	arguments->word = word;
	arguments->name[0] = '\0';
	arguments->attached = NULL;
	if (!strcmp(word, "-h"))
		word = "--help";
	if (!strncmp(word, "--", 2)) {
		int length = (int)strcspn(word + 2, "=");

		snprintf(arguments->name, sizeof(arguments->name), "%.*s", length, word + 2);
		if (word[2 + length])
			arguments->attached = word + 3 + length;
	}
	return true;
}

bool arguments_flag(const struct arguments *arguments, const char *name)
{
	return !arguments->attached && !strcmp(arguments->name, name);
}

const char *arguments_value(struct arguments *arguments)
{
	const char *value = arguments->attached;

	if (!value && *arguments->next)
		value = *arguments->next++;
	if (value && *value && strncmp(value, "--", 2) != 0)
		return value;
	lab_error("--%s needs a value", arguments->name);
	return NULL;
}

int arguments_describe(struct arguments *arguments, char **description)
{
	bool takes_value = scenario_option_values(arguments->name) > 0;
	const char *value = takes_value ? arguments_value(arguments) : "";
	char *earlier = *description, *file = NULL;
	bool is_file = !strcmp(arguments->name, "trace");

	if (!value)
		return -1;
	if (!takes_value && arguments->attached)
		return lab_error("--%s takes no value", arguments->name);
	for (const char *c = value; *c && !is_file; c++)
		if (*c <= ' ' || *c > '~')
			return lab_error(
				"the value of --%s has a space or an unusual character in it",
				arguments->name);
	if (is_file)
		value = file = describe_file(value);
	*description = lab_format("%s%s--%s%s%s", earlier, *earlier ? " " : "", arguments->name,
				  takes_value ? " " : "", value);
	free(earlier);
	free(file);
	return 0;
}

bool arguments_is_placement(const struct arguments *arguments)
{
	return arguments_flag(arguments, "vm") || !strcmp(arguments->name, "kernel") ||
	       !strcmp(arguments->name, "emulator");
}

int arguments_place(struct arguments *arguments, struct batch *batch)
{
	const char *value;

	if (arguments_flag(arguments, "vm")) {
		batch->vm = true;
		return 0;
	}
	value = arguments_value(arguments);
	if (!value)
		return -1;
	return strcmp(arguments->name, "kernel") ? batch_set_emulator(batch, value)
						 : batch_set_kernel(batch, value);
}

int arguments_refuse(const struct arguments *arguments, const char *command)
{
	return lab_error("unknown %s '%s'; see cubic-lab %s --help",
			 *arguments->word == '-' ? "option" : "argument", arguments->word, command);
}
