// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "link_options.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../base/units.h"
#include "schedule.h"

const char *const aqm_names[] = {"droptail", "pie", "codel", "red"};

struct change_option {
	const char *name;
	const char *form;
	enum quantity kind;
	const char *min;
	const char *max;
};

int parse_queue(struct scenario *scenario, char *text)
{
	struct queue_size queue = {0};
	double bytes;

	if (!units_read(text, QUANTITY_COUNT, &queue.packets) &&
	    !units_read(text, QUANTITY_TIME, &queue.time_s) &&
	    !units_read(text, QUANTITY_BDPS, &queue.bdps) && strpbrk(text, "bB") &&
	    units_read(text, QUANTITY_SIZE, &bytes))
		queue.packets = floor(bytes / FRAME_BYTES);
	if (queue.packets + queue.time_s + queue.bdps == 0)
		return lab_error("--queue takes a length of at least one packet, such as 80, 25ms, "
				 "0.5bdp or 117KiB, not '%s'",
				 text);
	scenario->paths[0].queue = queue;
	return 0;
}

int parse_aqm(struct scenario *scenario, char *text)
{
	for (int i = 0; i < LENGTH(aqm_names); i++) {
		if (!strcmp(text, aqm_names[i])) {
			scenario->aqm = i;
			return 0;
		}
	}
	return lab_error("--aqm takes droptail, pie, codel or red, not '%s'", text);
}

int parse_police(struct scenario *scenario, char *text)
{
	const char *rate = strsep(&text, ":");

	if (!text)
		return lab_error("--police takes RATE:BURST, such as 20mbit:500KB, not '%s'", rate);
	if (units_parse("--police", rate, QUANTITY_RATE, MIN_RATE, MAX_RATE, &scenario->police_bps))
		return -1;
	return units_parse("--police", text, QUANTITY_SIZE, "1514B", "1GB",
			   &scenario->police_bytes);
}

int parse_uplink(struct scenario *scenario, char *text)
{
	const char *rate = strsep(&text, ":");

	if (!text)
		return lab_error("--uplink takes RATE:PACKETS, such as 2mbit:50, not '%s'", rate);
	if (units_parse("--uplink", rate, QUANTITY_RATE, MIN_RATE, MAX_RATE, &scenario->uplink_bps))
		return -1;
	return units_parse_count("--uplink", text, 1, 10000, &scenario->uplink_packets);
}

static int parse_change(struct changes *changes, const struct change_option *option, char *text)
{
	const char *time = strsep(&text, ":"), *name = option->name;
	struct change change;

	if (!text)
		return lab_error("%s takes %s, not '%s'", name, option->form, time);
	if (changes->count == MAX_CHANGES)
		return lab_error("%s can be given at most %d times", name, MAX_CHANGES);
	if (units_parse(name, time, QUANTITY_TIME, "1ms", "1h", &change.at_s) ||
	    units_parse(name, text, option->kind, option->min, option->max, &change.value))
		return -1;
	if (changes->count && change.at_s <= changes->items[changes->count - 1].at_s)
		return lab_error("give the %s options in order of time", name);
	changes->items[changes->count++] = change;
	return 0;
}

int parse_rate_change(struct scenario *scenario, char *text)
{
	static const struct change_option option = {"--rate-change", "TIME:RATE, such as 30s:6mbit",
						    QUANTITY_RATE, MIN_RATE, MAX_RATE};

	return parse_change(&scenario->rate_changes, &option, text);
}

int parse_rtt_change(struct scenario *scenario, char *text)
{
	static const struct change_option option = {"--rtt-change", "TIME:RTT, such as 30s:80ms",
						    QUANTITY_TIME, "0", "5s"};

	return parse_change(&scenario->rtt_changes, &option, text);
}

int parse_outage(struct scenario *scenario, char *text)
{
	static const struct change_option option = {"--outage", "TIME:LENGTH, such as 10s:500ms",
						    QUANTITY_TIME, "1ms", "1h"};

	return parse_change(&scenario->outages, &option, text);
}

char *describe_file(const char *name)
{
	char *path = realpath(name, NULL);
	const char *from = path ? path : name;
	char *text = lab_alloc(3 * strlen(from) + 1, 1), *to = text;

	for (; *from; from++)
		to += sprintf(to, *from <= ' ' || *from > '~' || *from == '%' ? "%%%02X" : "%c",
			      (unsigned char)*from);
	free(path);
	return text;
}

const struct wire_schedule *described_trace(const char *text)
{
	char *path = lab_alloc(strlen(text) + 1, 1), *to = path;
	const struct wire_schedule *schedule;

	for (const char *from = text; *from; from++) {
		if (*from == '%' && isxdigit((unsigned char)from[1]) &&
		    isxdigit((unsigned char)from[2])) {
			*to++ = (char)strtol((char[]){from[1], from[2], '\0'}, NULL, 16);
			from += 2;
		} else {
			*to++ = *from;
		}
	}
	schedule = schedule_from_file(path);
	free(path);
	return schedule;
}

int parse_trace(struct scenario *scenario, char *text)
{
	scenario->schedule = described_trace(text);
	return scenario->schedule ? 0 : -1;
}
