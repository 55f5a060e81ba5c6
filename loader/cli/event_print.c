// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "event_print.h"
#include "base/json_add.h"
#include "base/monotonic.h"

#define HEADINGS                                                                                   \
	"TIME\tNAME\tNETNS\tLOCAL\tPEER\tEVENT\tPHASE\t>BEFORE(seg)\t>CWND(seg)\t>SSTHRESH(seg)\t" \
	">W_MAX(seg)\t>SRTT(ms)"
#define RANKING "EVENT TIME PEER CWND PHASE BEFORE LOCAL SRTT NAME SSTHRESH W_MAX NETNS"
/* The columns are laid out before there is a row to measure. */
#define WIDEST_USUAL_ROW                                                     \
	"23:59:59.999\tfifteen_letters\t4026531840\t255.255.255.255:65535\t" \
	"255.255.255.255:65535\ttimeout\treno_friendly"

static const char *event_word(enum cubic_event_type type)
{
	static const char *const words[CUBIC_EVENT_RESUMED] = {
		[CUBIC_EVENT_LOSS] = "loss",       [CUBIC_EVENT_ECN] = "ecn",
		[CUBIC_EVENT_TIMEOUT] = "timeout", [CUBIC_EVENT_UNDO] = "undo",
		[CUBIC_EVENT_PHASE] = "phase",     [CUBIC_EVENT_ROUND] = "round",
	};

	if ((unsigned int)type < CUBIC_EVENT_RESUMED)
		return words[type];
	if (type >= CUBIC_EVENT_CURVE)
		return bound_word((enum cubic_bound)(type - CUBIC_EVENT_CURVE));
	return outcome_word((enum cubic_outcome)(type - CUBIC_EVENT_RESUMED));
}

static __u64 unix_us(__u64 then_us)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return now.tv_sec * 1000000ULL + now.tv_nsec / 1000 - (monotonic_us() - then_us);
}

static void print_headings(struct event_printer *printer)
{
	columns_choose(&printer->columns, RANKING, printer->width);
	columns_print(&printer->columns, NULL);
}

static void print_row(struct event_printer *printer, const struct profile *profile,
		      const struct cubic_event *event, __u64 time_us)
{
	const struct cubic_flow_info *info = &event->flow;
	time_t seconds = (time_t)(time_us / 1000000);
	char clock[32], row[1024];

	strftime(clock, sizeof(clock), "%T", localtime(&seconds));
	snprintf(row, sizeof(row), "%s.%03llu\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%.3f", clock,
		 time_us / 1000 % 1000, profile->name, netns_label(info->netns).text,
		 endpoint_label(info->src, info->sport).text,
		 endpoint_label(info->dst, info->dport).text, event_word(event->type),
		 phase_word(info->phase), count_label(event->cwnd_before, 0).text,
		 count_label(info->cwnd, 0).text,
		 count_label(info->ssthresh, CUBIC_NO_SSTHRESH).text,
		 count_label(info->w_max, 0).text, info->srtt_us / 1e3);
	if (printer->width && columns_measure(&printer->columns, row))
		print_headings(printer);
	columns_print(&printer->columns, row);
}

void event_printer_start(struct event_printer *printer, const struct arguments *arguments)
{
	printer->json = arguments->options[OPT_JSON];
	printer->width = chosen_width(arguments);
	columns_init(&printer->columns, HEADINGS);
	columns_measure(&printer->columns, WIDEST_USUAL_ROW);
	if (!printer->json)
		print_headings(printer);
}

void event_print(struct event_printer *printer, const struct profile *profile,
		 const struct cubic_event *event)
{
	__u64 time_us = unix_us(event->flow.updated_us);
	struct json_object *object;

	if (!printer->json) {
		print_row(printer, profile, event, time_us);
		return;
	}
	object = flow_to_json(&(struct flow){profile, event->flow_id, event->flow});
	json_add_string(object, "event", event_word(event->type));
	json_add_count(object, "time_us", time_us);
	if (event->cwnd_before)
		json_add_count(object, "cwnd_before", event->cwnd_before);
	print_json(object);
	putchar('\n');
}
