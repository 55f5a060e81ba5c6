// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "table.h"

#include <stdlib.h>
#include <string.h>

int table_open(struct table *table, const char *headings, struct failure *failure)
{
	*table = (struct table){0};
	columns_init(&table->columns, headings);
	table->rows = open_memstream(&table->text, &table->size);
	return table->rows ? 0 : fail_memory(failure);
}

static const char *next_row(const char *row)
{
	row = strchrnul(row, '\n');
	return row + (*row == '\n');
}

int table_print(struct table *table, struct failure *failure)
{
	bool failed = ferror(table->rows);

	failed |= fclose(table->rows) != 0;
	if (!failed) {
		for (const char *row = table->text; *row; row = next_row(row))
			columns_measure(&table->columns, row);
		if (table->ranking)
			columns_choose(&table->columns, table->ranking, table->width);
		columns_print(&table->columns, NULL);
		for (const char *row = table->text; *row; row = next_row(row))
			columns_print(&table->columns, row);
	}
	free(table->text);
	return failed ? fail_memory(failure) : 0;
}
