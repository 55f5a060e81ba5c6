/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Numbers with units, as the command line writes them. */
#ifndef LAB_UNITS_H
#define LAB_UNITS_H

#include "lab.h"

enum quantity {
	QUANTITY_COUNT, /* a whole number */
	QUANTITY_RATE,  /* bits per second */
	QUANTITY_TIME,  /* seconds */
	QUANTITY_SIZE,  /* bytes */
	QUANTITY_SHARE, /* 0.01 or 1% */
	QUANTITY_BDPS,
};

/* Whether `text` is such a quantity. If so it is stored in the base unit. */
bool units_read(const char *text, enum quantity kind, double *value);

/* The same within limits, written like the text. Returns -1 after a message that names `what`. */
int units_parse(const char *what, const char *text, enum quantity kind, const char *min,
		const char *max, double *value);

/* As units_parse(), for a whole number. */
int units_parse_count(const char *what, const char *text, int min, int max, int *count);

#endif
