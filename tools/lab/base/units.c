// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct {
	enum quantity kind;
	const char *suffix;
	double scale;
} units[] = {
	{QUANTITY_COUNT, "", 1},        {QUANTITY_RATE, "bit", 1},
	{QUANTITY_RATE, "kbit", 1e3},   {QUANTITY_RATE, "mbit", 1e6},
	{QUANTITY_RATE, "gbit", 1e9},   {QUANTITY_TIME, "us", 1e-6},
	{QUANTITY_TIME, "ms", 1e-3},    {QUANTITY_TIME, "s", 1},
	{QUANTITY_TIME, "min", 60},     {QUANTITY_TIME, "h", 3600},
	{QUANTITY_SIZE, "", 1},         {QUANTITY_SIZE, "B", 1},
	{QUANTITY_SIZE, "KB", 1e3},     {QUANTITY_SIZE, "MB", 1e6},
	{QUANTITY_SIZE, "GB", 1e9},     {QUANTITY_SIZE, "KiB", 0x1p10},
	{QUANTITY_SIZE, "MiB", 0x1p20}, {QUANTITY_SIZE, "GiB", 0x1p30},
	{QUANTITY_SHARE, "", 1},        {QUANTITY_SHARE, "%", 0.01},
	{QUANTITY_BDPS, "bdp", 1},
};

static const char *const descriptions[] = {
	[QUANTITY_COUNT] = "a whole number",
	[QUANTITY_RATE] = "a rate in kbit, mbit or gbit",
	[QUANTITY_TIME] = "a time in us, ms, s or min",
	[QUANTITY_SIZE] = "a size in B, KB, MB, GB, KiB, MiB or GiB",
	[QUANTITY_SHARE] = "a fraction or a percentage",
	[QUANTITY_BDPS] = "a number of BDPs",
};

bool units_read(const char *text, enum quantity kind, double *value)
{
	char *suffix;
	double number = strtod(text, &suffix);
	size_t length = suffix - text;

	/* strtod() also takes signs, spaces, hexadecimal and "nan". */
	if (!length || !strchr("0123456789.", *text) || strspn(text, "0123456789.eE+-") < length)
		return false;
	if (!isfinite(number) || (kind == QUANTITY_COUNT && number != floor(number)))
		return false;
	for (int i = 0; i < LENGTH(units); i++) {
		/* Zero is the same in every unit, so it needs none. */
		if (units[i].kind == kind &&
		    (!strcasecmp(suffix, units[i].suffix) || (!*suffix && number == 0))) {
			*value = number * units[i].scale;
			return true;
		}
	}
	return false;
}

int units_parse(const char *what, const char *text, enum quantity kind, const char *min,
		const char *max, double *value)
{
	double low = 0, high = 0, number;

	units_read(min, kind, &low);
	units_read(max, kind, &high);
	if (!units_read(text, kind, &number) || number < low || number > high)
		return lab_error("%s takes %s, from %s to %s, not '%s'", what, descriptions[kind],
				 min, max, text);
	*value = number;
	return 0;
}

int units_parse_count(const char *what, const char *text, int min, int max, int *count)
{
	double number;

	if (!units_read(text, QUANTITY_COUNT, &number) || number < min || number > max)
		return lab_error("%s takes a whole number from %d to %d, not '%s'", what, min, max,
				 text);
	*count = (int)number;
	return 0;
}
