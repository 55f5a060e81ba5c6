/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Reading and writing config files. */
#ifndef LOADER_CONFIG_FILE_H
#define LOADER_CONFIG_FILE_H

#include "config.h"

/* config_parse() for a file, which a failure names too. */
int config_read(struct config *config, const char *path, bool force, struct failure *failure);

/* Prints a file that reads as the same config. */
void config_print(FILE *out, const struct config *config);

/* Writes one by way of the file `draft`, so that it appears whole or not at all. */
int config_write(const struct config *config, const char *path, const char *draft,
		 struct failure *failure);

#endif
