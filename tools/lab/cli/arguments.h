/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Walking a command line of `--name`, `--name VALUE` and `--name=VALUE`. */
#ifndef LAB_ARGUMENTS_H
#define LAB_ARGUMENTS_H

#include "../batch/batch.h"

struct arguments {
	char **next; /* ends with NULL */
	const char *word;
	char name[32];
	const char *attached; /* what followed '=' */
};

/* Moves to the next word, and returns false at the end. `name` is empty unless it is an option. */
bool arguments_next(struct arguments *arguments);

/* Whether the word is this option, and has no value attached. */
bool arguments_flag(const struct arguments *arguments, const char *name);

/* Takes the option's value; NULL after a message if there is none. */
const char *arguments_value(struct arguments *arguments);

/* Adds a scenario's option to a description, in which only spaces separate words. */
int arguments_describe(struct arguments *arguments, char **description);

/* Whether the word is --vm, --kernel or --emulator; and taking it, or -1 after a message. */
bool arguments_is_placement(const struct arguments *arguments);
int arguments_place(struct arguments *arguments, struct batch *batch);

/* Refuses the word, and returns -1. */
int arguments_refuse(const struct arguments *arguments, const char *command);

#endif
