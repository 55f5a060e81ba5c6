// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "columns.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define GAP 2
/* Other columns give way before one that wraps gets narrower. */
#define WRAP_MIN 24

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
		bool right = *at == '>', wraps = *at == '~';
		const char *heading = at + (right || wraps);

		columns->items[columns->count++] = (struct column){.heading = heading,
								   .width = cell_length(heading),
								   .right = right,
								   .wraps = wraps};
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
	struct column *last = &columns->items[columns->count - 1];
	int used = 0;

	if (width && last->wraps && last->width > WRAP_MIN)
		last->width = WRAP_MIN;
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
	if (width && last->wraps && used - GAP < width)
		last->width += width - (used - GAP);
}

/* Breaks at a space if there is one, and never within a UTF-8 character. */
static void print_lines(const char *text, int length, int indent, int width)
{
	while (width && length > width) {
		const char *space = memrchr(text, ' ', width + 1);
		int cut = space ? (int)(space - text) : width;

		while (!space && cut > 1 && (text[cut] & 0xc0) == 0x80)
			cut--;
		printf("%.*s\n%*s", cut, text, indent, "");
		cut += space != NULL;
		text += cut;
		length -= cut;
	}
	fwrite(text, 1, length, stdout);
}

void print_wrapped(const char *text, int indent, int width)
{
	printf("%*s", indent, "");
	print_lines(text, (int)strlen(text), indent, width > indent ? width - indent : 0);
	putchar('\n');
}

void columns_print(const struct columns *columns, const char *row)
{
	/* Blanks are put off until text follows them, so that no line ends in any. */
	int blanks = 0, start = 0;

	for (int i = 0; i < columns->count; i++, row = row ? next_cell(row) : NULL) {
		const struct column *column = &columns->items[i];
		const char *cell = row ?: column->heading;
		int length = cell_length(cell);
		int spare = column->width > length ? column->width - length : 0;

		if (column->hidden)
			continue;
		blanks += column->right ? spare : 0;
		if (length) {
			printf("%*s", blanks, "");
			print_lines(cell, length, start, column->wraps ? column->width : 0);
			blanks = 0;
		}
		blanks += GAP + (column->right ? 0 : spare);
		start += column->width + GAP;
	}
	putchar('\n');
}
