// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "cli.h"
#include "table.h"
#include "totals.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

#define CLEAR_SCREEN "\033[H\033[J"

struct view {
	const char *name;
	struct flow_filter filter;
	int phase; /* -1 for all */
	bool json;
	__u32 watch_ms; /* 0 to print once */
};

static int parse_phase(const char *word, int *phase, struct failure *failure)
{
	char words[256] = "";
	size_t used = 0;

	for (*phase = 0; *phase < CUBIC_PHASES; ++*phase) {
		if (word_is(phase_word(*phase), word))
			return 0;
		used += snprintf(words + used, sizeof(words) - used, " %s", phase_word(*phase));
	}
	return fail_input(failure, "unknown phase '%.40s'; the phases are:%s", word, words);
}

static int parse_view(const struct arguments *arguments, struct view *view, struct failure *failure)
{
	static const struct param interval = {
		.key = "--watch", .type = PARAM_DECIMAL, .min = 10, .max = 86400 * CUBIC_MILLI};
	const char *const *options = arguments->options;

	*view = (struct view){.name = options[OPT_NAME], .phase = -1, .json = options[OPT_JSON]};
	if (options[OPT_PHASE] && parse_phase(options[OPT_PHASE], &view->phase, failure))
		return -1;
	if (options[OPT_WATCH] &&
	    param_parse(&interval, options[OPT_WATCH], false, &view->watch_ms, failure))
		return -1;
	return chosen_filter(arguments, &view->filter, failure);
}

/* Adds the flows that the view wants, and says if the table is missing some. */
static int gather(const struct profile *profile, const struct view *view, struct flow_list *flows,
		  struct failure *failure)
{
	size_t first = flows->count, kept = first;
	struct cubic_totals totals;

	if (flows_read(profile, NULL, flows, failure) || totals_read(profile, &totals, failure))
		return -1;
	if (totals.flows_unlisted && totals_live_flows(&totals) > flows->count - first)
		notice("%s: %llu flows are not listed, as the table holds %u; "
		       "raise it with 'cubicctl load --name %s --replace --max-flows COUNT'",
		       profile->name, totals_live_flows(&totals) - (flows->count - first),
		       profile->max_flows, profile->name);
	for (size_t i = first; i < flows->count; i++) {
		const struct cubic_flow_info *info = &flows->items[i].info;

		if (flow_matches(info, &view->filter) &&
		    (view->phase < 0 || view->phase == (int)info->phase))
			flows->items[kept++] = flows->items[i];
	}
	flows->count = kept;
	return 0;
}

/* One object at a time, so that memory does not grow with the JSON. */
static void print_array(const struct flow_list *flows)
{
	putchar('[');
	foreach(flow, flows) {
		if (flow != flows->items)
			putchar(',');
		print_json(flow_to_json(flow));
	}
	puts("]");
}

static void print_row(FILE *out, const struct flow *flow, bool multipath)
{
	const struct cubic_flow_info *info = &flow->info;

	fprintf(out, "%s%s\t%s\t%s\t%s\t%s\t%u\t%s\t%s\t%.3f\t%.3f\t%u\t%u\t%u",
		flow->profile->name, flow->profile->draining ? "(draining)" : "",
		netns_label(info->netns).text, endpoint_label(info->src, info->sport).text,
		endpoint_label(info->dst, info->dport).text, phase_word(info->phase), info->cwnd,
		count_label(info->ssthresh, CUBIC_NO_SSTHRESH).text,
		count_label(info->w_max, 0).text, info->k_ms / 1e3, info->srtt_us / 1e3,
		info->congestion_events, info->timeouts, info->undos);
	if (info->mptcp_token)
		fprintf(out, "\t%08x\t%u", info->mptcp_token, info->subflows);
	else if (multipath)
		fputs("\t-\t-", out);
	fputc('\n', out);
}

#define HEADINGS                                                                            \
	"NAME\tNETNS\tLOCAL\tPEER\tPHASE\t>CWND(seg)\t>SSTHRESH(seg)\t>W_MAX(seg)\t>K(s)\t" \
	">SRTT(ms)\t>EVENTS\t>TIMEOUTS\t>UNDOS"

static int print_table(const struct flow_list *flows, struct failure *failure)
{
	bool multipath = false;
	struct table table;

	foreach(flow, flows)
		multipath |= flow->info.mptcp_token != 0;
	if (table_open(&table, multipath ? HEADINGS "\tMPTCP\t>SUBFLOWS" : HEADINGS, failure))
		return -1;
	netns_labels_expire();
	foreach(flow, flows)
		print_row(table.rows, flow, multipath);
	return table_print(&table, failure);
}

/* A watch goes on through a time with nothing loaded, but does not start in one. */
static int show(const struct view *view, bool first, struct failure *failure)
{
	struct flow_list flows = {0};
	struct profile_list profiles;
	int status = profiles_find(&profiles, view->name, failure);

	if (!status && first)
		status = require_readable(&profiles, view->name, failure);
	foreach(profile, &profiles)
		if (!status && profile->known)
			status = gather(profile, view, &flows, failure);
	flows_sort(&flows);
	if (!status && view->json)
		print_array(&flows);
	else if (!status)
		status = print_table(&flows, failure);
	flows_free(&flows);
	profiles_free(&profiles);
	return status;
}

int command_flows(const struct arguments *arguments, struct failure *failure)
{
	struct view view;

	if (parse_view(arguments, &view, failure))
		return -1;
	for (bool first = true;; first = false) {
		const struct timespec pause = {view.watch_ms / 1000,
					       view.watch_ms % 1000 * 1000000L};

		if (view.watch_ms && !view.json)
			fputs(isatty(STDOUT_FILENO) ? CLEAR_SCREEN : first ? "" : "\n", stdout);
		if (show(&view, first, failure))
			return -1;
		if (!view.watch_ms || fflush(stdout))
			return 0;
		nanosleep(&pause, NULL);
	}
}
