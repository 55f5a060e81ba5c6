/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Every run that an experiment used, with its main figures. */
#ifndef LAB_LEDGER_H
#define LAB_LEDGER_H

#include "../report/results.h"

/* A run's entry. */
struct json_object *ledger_entry(const char *cell, const char *cc, const struct trace *trace);

/* Writes all of a run's files into OUT/CELL/CC/seedN. Returns -1 after a message. */
int ledger_write_details(const char *out, const char *cell, const char *cc,
			 const struct trace *trace);

#endif
