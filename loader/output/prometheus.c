// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "prometheus.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void metric_family(const char *name, const char *type, const char *help)
{
	printf("# HELP cubic_%s %s\n# TYPE cubic_%s %s\n", name, help, name, type);
}

/* `before` is the character that a label needs ahead of it. Returns that for the next one. */
static char print_labels(const char *const *labels, char before)
{
	for (; labels && *labels; labels += 2, before = ',') {
		printf("%c%s=\"", before, labels[0]);
		for (const char *at = labels[1]; *at; at++) {
			if (strchr("\"\\\n", *at))
				putchar('\\');
			putchar(*at == '\n' ? 'n' : *at);
		}
		putchar('"');
	}
	return before;
}

static void print_sample(const char *name, const char *suffix, const char *const *labels,
			 const char *const *more, double value)
{
	if (!isfinite(value))
		return;
	printf("cubic_%s%s", name, suffix);
	if (print_labels(more, print_labels(labels, '{')) != '{')
		putchar('}');
	printf(value == floor(value) ? " %.0f\n" : " %.15g\n", value);
}

void metric_sample(const char *name, const char *const *labels, const char *const *more,
		   double value)
{
	print_sample(name, "", labels, more, value);
}

void metric_bucket(const char *name, const char *const *labels, double bound, double count)
{
	char text[24] = "+Inf";

	if (isfinite(bound))
		snprintf(text, sizeof(text), "%.9g", bound);
	print_sample(name, "_bucket", labels, LABELS("le", text), count);
}

void metric_sum(const char *name, const char *const *labels, double sum, double count)
{
	print_sample(name, "_sum", labels, NULL, sum);
	print_sample(name, "_count", labels, NULL, count);
}
