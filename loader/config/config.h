/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The config file: INI, one section per profile or rule. Needs no privilege. */
#ifndef LOADER_CONFIG_H
#define LOADER_CONFIG_H

#include "profile/spec.h"
#include "rules/rule_list.h"

#define CONFIG_MAX_BYTES    (1 << 20)
#define CONFIG_MAX_PROFILES 64

struct config {
	struct profile_spec items[CONFIG_MAX_PROFILES];
	size_t count;
	struct rule_list rules;
};

/* Parses `size` bytes. A failure names the line, and leaves `config` empty. */
int config_parse(struct config *config, const char *text, size_t size, bool force,
		 struct failure *failure);

/* Frees and empties a config. */
void config_free(struct config *config);

/* The section called `name`, or NULL. */
struct profile_spec *config_find(struct config *config, const char *name);

#endif
