/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The parameter table at run time, and sets of parameters. Needs no privilege. */
#ifndef LOADER_PARAMETERS_H
#define LOADER_PARAMETERS_H

#include "base/values.h"

#include <stdio.h>

#define PARAM_INDEX(key, ...) PARAM_INDEX_##key,
enum {
	CUBIC_PARAMS(PARAM_INDEX) PARAM_TABLE_SIZE
};

extern const struct param param_table[PARAM_TABLE_SIZE];
extern const struct cubic_params params_default;

enum preset {
	PRESET_DEFAULT,
	PRESET_RFC9438,
	PRESET_ADAPTIVE,
	PRESETS,
};

/* The key `preset`. It is no parameter, but stands for values of several. */
extern const struct param param_preset;

/* Values for some of the keys. All zero is no change. */
struct param_changes {
	struct cubic_params values;
	bool given[PARAM_TABLE_SIZE];
	bool preset_given;
	__u32 preset;                       /* an enum preset */
	bool from_preset[PARAM_TABLE_SIZE]; /* given, but only until the key itself is */
};

/* The row for a key, spelled as word_is() allows, or NULL. */
const struct param *param_find(const char *key);

/* Reads and writes a row's field. */
__u32 param_get(const struct param *param, const struct cubic_params *params);
void param_put(const struct param *param, struct cubic_params *params, __u32 value);

/*
 * Adds a key and its value, or a preset's; a key wins over a preset, in either order. An unknown or
 * repeated key or a bad value changes nothing.
 */
int param_changes_add(struct param_changes *changes, const char *key, const char *value, bool force,
		      struct failure *failure);

/* The same for one "KEY=VALUE". */
int param_changes_parse(struct param_changes *changes, const char *assignment, bool force,
			struct failure *failure);

/*
 * A set that release 0.2.0 stored has each key of that release's presets, and no initial_window.
 * If most of them are as preset=rfc9438 has them, this adds that preset's initial_window.
 */
void param_changes_migrate(struct param_changes *changes);

/* Overwrites the given keys of `params`. */
void param_changes_apply(const struct param_changes *changes, struct cubic_params *params);

/* Lays `over` on top of `changes`. */
void param_changes_merge(struct param_changes *changes, const struct param_changes *over);

/* The first row in which two sets differ, or NULL. */
const struct param *params_differ(const struct cubic_params *a, const struct cubic_params *b);

/* The first row whose value needs --force, or NULL. */
const struct param *params_forced(const struct cubic_params *params);

/* One object, of each key and its param_value_to_json(). */
struct json_object *params_to_json(const struct cubic_params *params);

/* An array of the param_to_json() of each row. */
struct json_object *param_table_to_json(void);

/* These print a config file section for the profile `name`, with the given keys or with all. */
void param_changes_print(FILE *out, const char *name, const struct param_changes *changes);
void params_print_section(FILE *out, const char *name, const struct cubic_params *params);

#endif
