/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Printing events as they come. */
#ifndef CLI_EVENT_PRINT_H
#define CLI_EVENT_PRINT_H

#include "cli.h"
#include "output/columns.h"

struct event_printer {
	bool json;
	int width; /* to fit; 0 for every column */
	struct columns columns;
};

/* Takes --json and --wide, and prints the headings. */
void event_printer_start(struct event_printer *printer, const struct arguments *arguments);

/* Prints one line, after new headings if a terminal's columns had to change for it. */
void event_print(struct event_printer *printer, const struct profile *profile,
		 const struct cubic_event *event);

#endif
