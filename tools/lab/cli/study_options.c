// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "study_options.h"

#include <stdlib.h>
#include <string.h>

#include "../base/units.h"
#include "../scenario/link_options.h"

static int read_number(struct study *study, struct arguments *arguments)
{
	const struct {
		const char *option;
		int *number;
		int min, max;
	} numbers[] = {
		{"--seeds", &study->seeds, 1, MAX_SEEDS},
		{"--seed", &study->first_seed, 0, 100000000},
		{"--jobs", &study->batch.workers, 1, MAX_WORKERS},
		{"--scale", &study->scale, 1, 25},
		{"--cases", &study->cases, 1, 10000},
		{"--drawn", &study->cases, 1, 10000},
		{"--repeat", &study->repeats, 0, 1000},
		{"--draw", &study->draw, 0, 1000000000},
	};

	for (int i = 0; i < LENGTH(numbers); i++) {
		const char *value;

		if (strcmp(arguments->name, numbers[i].option + strlen("--")) != 0)
			continue;
		value = arguments_value(arguments);
		return value ? units_parse_count(numbers[i].option, value, numbers[i].min,
						 numbers[i].max, numbers[i].number)
			     : -1;
	}
	return arguments_refuse(arguments, "reproduce");
}

/* Reads [NAME=]FLOW. The name also names a directory under --details. */
static int add_variant(struct study *study, const char *text)
{
	static const char *const peers[] = {"cubic", "bbr", TUNED_NAME, "cubic-again"};
	size_t length = text ? strcspn(text, "=,") : 0;
	const char *flow = text && text[length] == '=' ? text + length + 1 : text;
	struct group group;
	char *name;

	if (!flow || group_parse(&group, flow))
		return -1;
	if (study->variant_count == MAX_VARIANTS)
		return lab_error("--flow can be given at most %d times", MAX_VARIANTS);
	if (!length || *text == '.' || strlen(text) >= LABEL_SIZE || strpbrk(text, " \t\n") ||
	    group.count > 1 || group_bytes(&group) > 0)
		return lab_error("--flow takes only an algorithm and its parameters here, not '%s'",
				 text);
	/* These two are in every comparison, and nothing is listed twice. */
	if (!strcmp(text, "cubic") || !strcmp(text, "bbr"))
		return 0;
	name = lab_format("%.*s", (int)(flow == text ? strlen(text) : length), text);
	for (char *slash = name; (slash = strchr(slash, '/'));)
		*slash = '_';
	study->variants[study->variant_count++] = (struct contender){name, flow};
	for (int i = 0; i < LENGTH(peers); i++)
		if (!strcmp(name, peers[i]))
			return lab_error("%s is the name of a peer; write --flow NAME=%s", name,
					 flow);
	for (int i = 0; i < study->variant_count - 1; i++) {
		if (strcmp(name, study->variants[i].name) != 0)
			continue;
		if (strcmp(flow, study->variants[i].flow) != 0)
			return lab_error("two --flow options are called %s", name);
		study->variant_count--;
		free(name);
		break;
	}
	return 0;
}

static int add_trace_file(struct study *study, const char *name)
{
	char *file;

	if (!name)
		return -1;
	if (study->trace_file_count == MAX_TRACE_FILES)
		return lab_error("--trace can be given at most %d times", MAX_TRACE_FILES);
	file = study->trace_files[study->trace_file_count++] = describe_file(name);
	if (strlen(file) > MAX_TRACE_NAME)
		return lab_error("the path of the trace '%s' is too long", name);
	return described_trace(file) ? 0 : -1;
}

int study_read_option(struct study *study, struct arguments *arguments)
{
	const char *name = arguments->name;
	const struct {
		const char *name;
		bool *flag;
		const char **text;
	} options[] = {
		{"quick", &study->quick, NULL},     {"list", &study->list, NULL},
		{"reuse", &study->reuse, NULL},     {"cached", &study->cached, NULL},
		{"details", &study->details, NULL}, {"out", NULL, &study->out},
		{"cells", NULL, &study->cells},     {"cc", NULL, &study->contenders},
		{"against", NULL, &study->against},
	};

	for (int i = 0; i < LENGTH(options); i++) {
		if (options[i].flag && arguments_flag(arguments, options[i].name)) {
			*options[i].flag = true;
			return 0;
		}
		if (options[i].text && !strcmp(name, options[i].name)) {
			*options[i].text = arguments_value(arguments);
			return *options[i].text ? 0 : -1;
		}
	}
	if (arguments_is_placement(arguments))
		return arguments_place(arguments, &study->batch);
	if (!strcmp(name, "flow"))
		return add_variant(study, arguments_value(arguments));
	if (!strcmp(name, "trace"))
		return add_trace_file(study, arguments_value(arguments));
	return read_number(study, arguments);
}
