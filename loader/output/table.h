/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Text in aligned columns. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "base/failure.h"
#include "columns.h"

#include <stdio.h>

struct table {
	FILE *rows; /* write each row here: cells with tabs between them, then a newline */
	/* If it is set, these two go to columns_choose(). Otherwise every column is shown. */
	const char *ranking;
	int width;
	struct columns columns;
	char *text;
	size_t size;
};

/* Starts a table. `headings` is as for columns_init(). */
int table_open(struct table *table, const char *headings, struct failure *failure);

/* Prints the table on standard output, and frees it. */
int table_print(struct table *table, struct failure *failure);

#endif
