// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "chance.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "../scenario/link_options.h"
#include "../scenario/schedule.h"

#define LEAST_QUEUE_PACKETS 5

uint64_t chance_start(const struct study *study, const char *name, int number)
{
	const uint64_t key[] = {study->draw, lab_hash(name, strlen(name)), number};

	return lab_hash(key, sizeof(key));
}

double chance_between(uint64_t *random, double low, double high)
{
	return low * pow(high / low, lab_random(random));
}

void text_append(char *text, size_t size, const char *format, ...)
{
	size_t used = strlen(text);
	va_list args;

	va_start(args, format);
	vsnprintf(text + used, size - used, format, args);
	va_end(args);
}

void chance_add_link(char *text, size_t size, double mbit, double rtt_ms, double bdps)
{
	text_append(text, size, "--rate %.3gmbit --rtt %.0fms --queue %.0f", mbit, rtt_ms,
		    fmax(LEAST_QUEUE_PACKETS, bdps * mbit * rtt_ms * 1e3 / 8 / FRAME_BYTES));
}

double chance_add_cellular(char *text, size_t size, const struct study *study, uint64_t *random)
{
	double mbit = round(chance_between(random, 4, 16)), which = lab_random(random),
	       place = lab_random(random);
	const struct wire_schedule *schedule;
	const char *file;

	if (!study->trace_file_count) {
		text_append(text, size, "--rate %gmbit --cellular %.0f", mbit, 1 + which * 1e6);
		return mbit;
	}
	file = study->trace_files[(int)(which * study->trace_file_count)];
	schedule = described_trace(file);
	text_append(text, size, "--trace %s --trace-offset %.0fms", file,
		    place * schedule->times_ms[schedule->count - 1]);
	return schedule_rate_bps(schedule) / 1e6;
}
