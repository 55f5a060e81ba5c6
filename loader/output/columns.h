/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * Aligned columns, as many as a terminal has room for. A row is cells with tabs between them.
 * libsmartcols cannot drop columns by rank, and Debian has none to link statically.
 */
#ifndef CLI_COLUMNS_H
#define CLI_COLUMNS_H

#include <stdbool.h>

#define MAX_COLUMNS 32

struct columns {
	int count;
	struct column {
		const char *heading; /* ends at a tab */
		int width;
		bool right, wraps, hidden;
	} items[MAX_COLUMNS];
};

/* The size of standard output in characters. Both are 0 if it is not a terminal. */
struct screen {
	int width, height;
};

struct screen screen_size(void);

/*
 * `headings` is a row, which must outlive the columns. A leading '>' aligns one to the right, and
 * a '~' lets the last one take several lines where it does not fit.
 */
void columns_init(struct columns *columns, const char *headings);

/* Widens the columns to fit a row. Returns whether any grew. */
bool columns_measure(struct columns *columns, const char *row);

/*
 * Shows the columns that `ranking` names, most useful first, as far as they fit in `width`; 0 is
 * no limit. The ranking has headings, without their units, and spaces between them.
 */
void columns_choose(struct columns *columns, const char *ranking, int width);

/* Prints a row, which ends at a newline or with its string; or with NULL, the headings. */
void columns_print(const struct columns *columns, const char *row);

/* Prints text from column `indent`, in lines of `width` (0 for no limit), and a newline. */
void print_wrapped(const char *text, int indent, int width);

#endif
