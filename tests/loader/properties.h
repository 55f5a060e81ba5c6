/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What holds for any input to the parsers. The property tests and the fuzzers share it. */
#ifndef TESTS_PROPERTIES_H
#define TESTS_PROPERTIES_H

#include "config/config.h"

/* Each aborts if a property is broken, and returns whether the input was accepted. */
bool check_assignment(const char *text, bool force);
bool check_config(const char *text, size_t size);

/* The config as spec_print() writes it. The caller frees the text. */
char *config_text(const struct config *config);

#endif
