// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "table.h"

#include <json-c/json.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

struct table table_new(const char *headings)
{
	struct table table = {0};

	do {
		int length = (int)strcspn(headings, "|");

		table_text(&table, "%.*s", length, headings);
		headings += length;
	} while (*headings++);
	table.columns = table.count;
	return table;
}

void table_free(struct table *table)
{
	while (table->count)
		free(table->cells[--table->count]);
	free(table->cells);
	table->cells = NULL;
}

void table_text(struct table *table, const char *format, ...)
{
	char text[512];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	table->cells = lab_append(table->cells, table->count, sizeof(char *));
	table->cells[table->count++] = lab_format("%s", text);
}

void table_number(struct table *table, int decimals, double value)
{
	if (isfinite(value))
		table_text(table, "%.*f", decimals, value);
	else
		table_text(table, "-");
}

void table_print(const struct table *table, FILE *out)
{
	int *widths = lab_alloc(table->columns, sizeof(int));

	for (int i = 0; i < table->count; i++)
		if ((int)strlen(table->cells[i]) > widths[i % table->columns])
			widths[i % table->columns] = (int)strlen(table->cells[i]);
	for (int i = 0; i < table->count; i++) {
		int column = i % table->columns;

		fprintf(out, "| %-*s %s", widths[column], table->cells[i],
			column == table->columns - 1 ? "|\n" : "");
		if (i != table->columns - 1)
			continue;
		for (column = 0; column < table->columns; column++)
			for (int at = 0; at < widths[column] + 3; at++)
				fputc(at ? '-' : '|', out);
		fputs("|\n", out);
	}
	free(widths);
}

void html_escape(FILE *out, const char *text)
{
	for (; *text; text++) {
		if (strchr("&<>\"'", *text))
			fprintf(out, "&#%d;", *text);
		else
			fputc(*text, out);
	}
}

void table_print_html(const struct table *table, FILE *out)
{
	fputs("<table>\n", out);
	for (int i = 0; i < table->count; i++) {
		const char *tag = i < table->columns ? "th" : "td";

		fprintf(out, "%s<%s>", i % table->columns ? "" : "<tr>", tag);
		html_escape(out, table->cells[i]);
		fprintf(out, "</%s>%s", tag, (i + 1) % table->columns ? "" : "</tr>\n");
	}
	fputs("</table>\n", out);
}

struct json_object *table_to_json(const struct table *table)
{
	struct json_object *rows = json_object_new_array(), *row = NULL;

	for (int i = table->columns; i < table->count; i++) {
		if (i % table->columns == 0) {
			row = json_object_new_object();
			json_object_array_add(rows, row);
		}
		json_object_object_add(row, table->cells[i % table->columns],
				       json_object_new_string(table->cells[i]));
	}
	return rows;
}
