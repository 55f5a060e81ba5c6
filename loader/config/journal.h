/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The intent of a load that takes several steps, kept as a config file while they are made. A
 * profile without sockets vanishes once it is unregistered, so after a kill in mid-swap nothing
 * else would know of it. Writers hold the lock.
 */
#ifndef LOADER_JOURNAL_H
#define LOADER_JOURNAL_H

#include "config.h"

/* Records the state that a load is heading for. The record appears whole or not at all. */
int journal_write(const struct config *targets, bool replace, struct failure *failure);

/* The record's path, or NULL if there is none. */
const char *journal_find(bool *replace);

/* Removes the record, if there is one. */
void journal_clear(void);

#endif
