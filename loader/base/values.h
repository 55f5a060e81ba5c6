/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Single values as text and as JSON. Needs no privilege. */
#ifndef LOADER_VALUES_H
#define LOADER_VALUES_H

#include "abi/params.h"
#include "failure.h"

#include <stddef.h>

struct json_object;

enum param_type {
	PARAM_DECIMAL,
	PARAM_AUTO_DECIMAL,
	PARAM_COUNT,
	PARAM_TIME,
	PARAM_SWITCH,
	PARAM_CHOICE,
};

/* A row of CUBIC_PARAMS, which explains the units. */
struct param {
	const char *key;
	enum param_type type;
	__u32 initial, min, max, forced_max;
	const char *words;
	const char *help;
	size_t offset, size; /* in struct cubic_params */
};

/* A short string, returned by value. */
struct param_text {
	char text[96];
};

/* Whether a user's `text` is `word`. Letter case is ignored, and '-' stands for '_'. */
bool word_is(const char *word, const char *text);

/* How many words a row takes. Each is stored as its index. */
__u32 param_word_count(const struct param *param);

/* The least value that is written as a number. */
__u32 param_least(const struct param *param);

/* Parses a value and checks its range. `value` is written only on success. */
int param_parse(const struct param *param, const char *text, bool force, __u32 *value,
		struct failure *failure);

/* The same for a whole number that is not a parameter. */
int count_parse(const char *key, const char *text, __u32 min, __u32 max, __u32 *value,
		struct failure *failure);

/* A value as param_parse() reads it. */
struct param_text param_format(const struct param *param, __u32 value);

/* The values that a row takes, in words. */
struct param_text param_range(const struct param *param);

/* A number as a number, a switch as a boolean, a word or a time as a string. */
struct json_object *param_value_to_json(const struct param *param, __u32 value);

/* {key, type, default, help}, with min, max, forced_max and any words, or with choices. */
struct json_object *param_to_json(const struct param *param);

#endif
