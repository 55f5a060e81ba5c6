// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "columns.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define GAP 2

struct screen screen_size(void)
{
	struct winsize size;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size))
		return (struct screen){0};
	/* A serial console does not know its size. */
	return (struct screen){size.ws_col ?: 80, size.ws_row ?: 24};
}

static int cell_length(const char *cell)
{
	return (int)strcspn(cell, "\t\n");
}

/* Past the row's last cell, every further one is empty. */
static const char *next_cell(const char *cell)
{
	cell += cell_length(cell);
	return cell + (*cell == '\t');
}

void columns_init(struct columns *columns, const char *headings)
{
	columns->count = 0;
	for (const char *at = headings; *at && columns->count < MAX_COLUMNS; at = next_cell(at)) {
		bool right = *at == '>';

		columns->items[columns->count++] = (struct column){
			.heading = at + right, .width = cell_length(at + right), .right = right};
	}
}

bool columns_measure(struct columns *columns, const char *row)
{
	bool grew = false;

	for (int i = 0; i < columns->count; i++, row = next_cell(row)) {
		if (cell_length(row) <= columns->items[i].width)
			continue;
		columns->items[i].width = cell_length(row);
		grew = true;
	}
	return grew;
}

void columns_choose(struct columns *columns, const char *ranking, int width)
{
	int used = 0;

	for (int i = 0; i < columns->count; i++)
		columns->items[i].hidden = true;
	for (const char *word = ranking; *word; word += strspn(word, " ")) {
		size_t length = strcspn(word, " ");

		for (int i = 0; i < columns->count; i++) {
			struct column *column = &columns->items[i];

			if (!column->hidden || strcspn(column->heading, "(\t") != length ||
			    strncmp(column->heading, word, length) != 0)
				continue;
			/* The most useful one is shown even if it has to wrap. */
			if (width && used && used + column->width > width)
				continue;
			column->hidden = false;
			used += column->width + GAP;
		}
		word += length;
	}
}

void columns_print(const struct columns *columns, const char *row)
{
	/* Blanks are put off until text follows them, so that no line ends in any. */
	int blanks = 0;

	for (int i = 0; i < columns->count; i++, row = row ? next_cell(row) : NULL) {
		const struct column *column = &columns->items[i];
		const char *cell = row ?: column->heading;
		int length = cell_length(cell);
		int spare = column->width > length ? column->width - length : 0;

		if (column->hidden)
			continue;
		blanks += column->right ? spare : 0;
		if (length) {
			printf("%*s%.*s", blanks, "", length, cell);
			blanks = 0;
		}
		blanks += GAP + (column->right ? 0 : spare);
	}
	putchar('\n');
}
