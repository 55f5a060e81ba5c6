/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * What `start` and `reload` found before they loaded a file, so that `stop` needs no file. Each
 * profile has an entry: its section as it was, or an empty file if it was not loaded. One more
 * entry has the rules that the file displaced. The caller holds the lock.
 */
#ifndef CLI_STARTED_H
#define CLI_STARTED_H

#include "config/config.h"

/* Whether there is any entry. */
bool started_any(void);

/*
 * Makes an entry for each profile of `config` that has none, and flags those in `made`. With
 * `adopt`, they count as not loaded before.
 */
int started_record(const struct config *config, bool adopt, bool made[CONFIG_MAX_PROFILES],
		   struct failure *failure);

/* Adds the rules that `config` is about to displace to their entry. */
int started_record_rules(const struct config *config, bool first, struct failure *failure);

/* Reads that entry, and removes it. `rules` is empty if there is none. */
void started_take_rules(struct rule_list *rules);

/* Removes the entry of `name`. */
void started_forget(const char *name);

/* Calls `visit` for each entry, until one fails. `found` has one profile or none. */
int started_visit(int (*visit)(const char *name, const struct config *found,
			       struct failure *failure),
		  struct failure *failure);

#endif
