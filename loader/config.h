/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The config file: INI, one section per profile. Needs no privilege. */
#ifndef LOADER_CONFIG_H
#define LOADER_CONFIG_H

#include "spec.h"

#define CONFIG_MAX_BYTES    65536
#define CONFIG_MAX_PROFILES 64

struct config {
	struct profile_spec items[CONFIG_MAX_PROFILES];
	size_t count;
};

/* Parses `size` bytes. A failure names the line, and leaves `config` empty. */
int config_parse(struct config *config, const char *text, size_t size, bool force,
		 struct failure *failure);

/* The same for a file, which a failure names too. */
int config_read(struct config *config, const char *path, bool force, struct failure *failure);

/* Prints a file that reads as the same config. */
void config_print(FILE *out, const struct config *config);

/* Writes one by way of the file `draft`, so that it appears whole or not at all. */
int config_write(const struct config *config, const char *path, const char *draft,
		 struct failure *failure);

/* The section called `name`, or NULL. */
struct profile_spec *config_find(struct config *config, const char *name);

#endif
