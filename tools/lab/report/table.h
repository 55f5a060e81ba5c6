/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A table of text, which prints as Markdown with aligned columns, as HTML or as JSON. */
#ifndef LAB_TABLE_H
#define LAB_TABLE_H

#include "../base/lab.h"

struct json_object;

struct table {
	char **cells; /* the headings, then row after row */
	int count;
	int columns;
};

/* Starts a table whose headings are separated by '|'. */
struct table table_new(const char *headings);
void table_free(struct table *table);

/* Adds one more heading, before any row. */
#define table_heading(table, ...) (table_text(table, __VA_ARGS__), (table)->columns++)

/* Add the next cell. A number that is not finite shows as "-". */
void table_text(struct table *table, const char *format, ...) FORMATTED(2);
void table_number(struct table *table, int decimals, double value);

void table_print(const struct table *table, FILE *out);
void table_print_html(const struct table *table, FILE *out);

/* An array with an object for each row, keyed by heading. */
struct json_object *table_to_json(const struct table *table);

/* Writes text so that it stays text in HTML. */
void html_escape(FILE *out, const char *text);

#endif
