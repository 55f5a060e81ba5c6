// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "trial_files.h"
#include "trials/trial_merge.h"

#include <errno.h>
#include <json-c/json.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS   " \t\r\n"
#define UTF8_BOM "\xef\xbb\xbf"

static int merge_text(struct trial *sum, const char *text, struct failure *failure)
{
	struct json_tokener *tokener = json_tokener_new();
	int status = tokener ? 0 : fail_memory(failure);

	while (!status && *(text += strspn(text, BLANKS UTF8_BOM))) {
		struct json_object *value = json_tokener_parse_ex(tokener, text, -1);

		if (value)
			status = trial_merge(sum, value, failure);
		else
			status = fail_input(
				failure, "it is not from 'cubicctl trial report --json': %s",
				json_tokener_error_desc(json_tokener_get_error(tokener)));
		json_object_put(value);
		text += json_tokener_get_parse_end(tokener);
	}
	if (tokener)
		json_tokener_free(tokener);
	return status;
}

static int merge_stream(struct trial *sum, FILE *file, struct failure *failure)
{
	size_t size = 0, hosts = sum->hosts;
	char *text = NULL;
	ssize_t length = getdelim(&text, &size, '\0', file);
	int status = 0;

	if (ferror(file))
		status = fail(failure, "%s", strerror(errno));
	else if (length > 0 && !text[length - 1])
		status = fail_input(failure, "it is not text in UTF-8");
	else if (length > 0)
		status = merge_text(sum, text, failure);
	free(text);
	/* More likely a host that could not be reached than one to leave out. */
	return !status && sum->hosts == hosts ? fail_input(failure, "it is empty") : status;
}

int trial_files_merge(struct trial *sum, char *const *paths, struct failure *failure)
{
	for (; *paths; paths++) {
		FILE *file = strcmp(*paths, "-") ? fopen(*paths, "re") : stdin;
		int status = file ? merge_stream(sum, file, failure)
				  : fail(failure, "%s", strerror(errno));

		if (file && file != stdin)
			fclose(file);
		if (status) {
			failure_set(failure, failure->bad_input, "%.200s: %s", *paths,
				    failure->text);
			return -1;
		}
	}
	return 0;
}
