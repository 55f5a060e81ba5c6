// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "flow_view.h"
#include "output/table.h"
#include "profile/totals.h"

#include <time.h>

#define CLEAR_SCREEN "\033[H\033[J"
#define HEADINGS                                                                             \
	"NAME\tNETNS\tLOCAL\tPEER\tPHASE\t>CWND(seg)\t>SSTHRESH(seg)\t>W_MAX(seg)\t>K(s)\t"  \
	">SRTT(ms)\t>EVENTS\t>TIMEOUTS\t>UNDOS\tMPTCP\t>SUBFLOWS\t>ACKED(bytes)\t>RETRANS\t" \
	">RATE(Mbit/s)\tOWNER\tLIMIT\tBOUND\t>FLOOR(seg)\t>CEILING(seg)"
/* A watch needs these lines for the headings, the count of further flows, and the cursor. */
#define OTHER_LINES 3

struct listing {
	const struct arguments *arguments;
	struct flow_view view;
	__u32 watch_ms; /* 0 to print once */
};

/* Adds a generation's flows, and says if its table is missing some. */
static int gather(const struct profile *profile, struct flow_list *flows, struct failure *failure)
{
	size_t first = flows->count;
	struct cubic_totals totals;

	if (flows_read(profile, NULL, flows, failure) || totals_read(profile, &totals, failure))
		return -1;
	if (totals.flows_unlisted && totals_live_flows(&totals) > flows->count - first)
		notice("%s: %llu flows are not listed, as the table holds %u; "
		       "raise it with 'cubicctl load --name %s --replace --max-flows COUNT'",
		       profile->name, totals_live_flows(&totals) - (flows->count - first),
		       profile->max_flows, profile->name);
	return 0;
}

/* One object at a time, so that memory does not grow with the JSON. */
static void print_array(struct flow_view *view, const struct flow_list *flows)
{
	putchar('[');
	foreach(flow, flows) {
		struct json_object *object = flow_to_json(flow);

		owner_add_to_json(object, flow_view_owner(view, flow));
		if (flow != flows->items)
			putchar(',');
		print_json(object);
	}
	puts("]");
}

static void print_row(FILE *out, const struct flow *flow, const struct owner *owner)
{
	const struct cubic_flow_info *info = &flow->info;
	char name[CGROUP_PATH_SIZE];

	fprintf(out, "%s\t%s\t%s\t%s\t%s\t%u\t%s\t%s\t%.3f\t%.3f\t%u\t%u\t%u",
		profile_label(flow->profile).text, netns_label(info->netns).text,
		endpoint_label(info->src, info->sport).text,
		endpoint_label(info->dst, info->dport).text, phase_word(info->phase), info->cwnd,
		count_label(info->ssthresh, CUBIC_NO_SSTHRESH).text,
		count_label(info->w_max, 0).text, info->k_ms / 1e3, info->srtt_us / 1e3,
		info->congestion_events, info->timeouts, info->undos);
	if (info->mptcp_token)
		fprintf(out, "\t%08x\t%u", info->mptcp_token, info->subflows);
	else
		fputs("\t-\t-", out);
	fprintf(out, "\t%llu\t%u\t%.3f\t%s", info->bytes_acked, info->retransmits,
		(double)info->delivery_rate * 8 / 1e6, owner_label(owner, name));
	fprintf(out, "\t%s\t%s\t%s\t%s\n", flow_has(flow, limit) ? limit_word(info->limit) : "-",
		bound_word(info->bound), count_label(info->floor, 0).text,
		count_label(info->ceiling, 0).text);
}

/* What the flows were chosen or sorted by comes first. A pipe gets no newer column unasked. */
static void rank_columns(const struct listing *listing, const struct flow_list *flows,
			 char *ranking, size_t size)
{
	static const char *const sorted_by[] = {
		[ORDER_ADDRESS] = "",
		[ORDER_OWNER] = "OWNER",
		[ORDER_RATE] = "RATE",
		[ORDER_CWND] = "CWND",
		[ORDER_RTT] = "SRTT",
		[ORDER_BYTES] = "ACKED",
		[ORDER_RETRANSMITS] = "RETRANS",
	};
	const char *const *options = listing->arguments->options;
	bool all = options[OPT_WIDE] || screen_size().width, multipath = false, bounded = false;

	foreach(flow, flows) {
		multipath |= flow->info.mptcp_token != 0;
		bounded |= all && (flow->info.floor || flow->info.ceiling);
	}
	snprintf(
		ranking, size,
		"PEER %s %s PHASE CWND SRTT %s %s LOCAL NAME %s %s %s SSTHRESH EVENTS NETNS W_MAX TIMEOUTS "
		"K UNDOS %s",
		sorted_by[listing->view.order], options[OPT_MIN_RATE] ? "RATE" : "",
		all ? "LIMIT" : "", bounded ? "BOUND" : "",
		all                                        ? "RATE OWNER"
		: options[OPT_UNIT] || options[OPT_CGROUP] ? "OWNER"
							   : "",
		bounded ? "FLOOR CEILING" : "", multipath ? "MPTCP SUBFLOWS" : "",
		all ? "RETRANS ACKED" : "");
}

static int print_table(struct listing *listing, const struct flow_list *flows,
		       struct failure *failure)
{
	size_t height = screen_size().height, shown = flows->count;
	struct table table;
	char ranking[256];

	if (table_open(&table, HEADINGS, failure))
		return -1;
	rank_columns(listing, flows, ranking, sizeof(ranking));
	table.ranking = ranking;
	table.width = chosen_width(listing->arguments);
	if (listing->watch_ms && table.width && height > OTHER_LINES &&
	    shown > height - OTHER_LINES)
		shown = height - OTHER_LINES;
	netns_labels_expire();
	for (size_t i = 0; i < shown; i++)
		print_row(table.rows, &flows->items[i],
			  flow_view_owner(&listing->view, &flows->items[i]));
	if (table_print(&table, failure))
		return -1;
	if (shown < flows->count)
		printf("and %zu more; see --sort and --wide\n", flows->count - shown);
	return 0;
}

/* A watch goes on through a time with nothing loaded, but does not start in one. */
static int show(struct listing *listing, bool first, struct failure *failure)
{
	const char *const *options = listing->arguments->options;
	struct flow_list flows = {0};
	struct profile_list profiles;
	int status = profiles_find(&profiles, options[OPT_NAME], failure);

	if (!status && first)
		status = require_readable(&profiles, options[OPT_NAME], failure);
	foreach(profile, &profiles)
		if (!status && profile->known)
			status = gather(profile, &flows, failure);
	flow_view_apply(&listing->view, &flows);
	if (!status && options[OPT_JSON])
		print_array(&listing->view, &flows);
	else if (!status)
		status = print_table(listing, &flows, failure);
	owners_free(&listing->view.owners);
	flows_free(&flows);
	profiles_free(&profiles);
	return status;
}

int command_flows(const struct arguments *arguments, struct failure *failure)
{
	static const struct param interval = {
		.key = "--watch", .type = PARAM_DECIMAL, .min = 10, .max = 86400 * CUBIC_MILLI};
	const char *watch = arguments->options[OPT_WATCH];
	struct listing listing = {.arguments = arguments};

	if ((watch && param_parse(&interval, watch, false, &listing.watch_ms, failure)) ||
	    flow_view_parse(&listing.view, arguments, failure))
		return -1;
	for (bool first = true;; first = false) {
		const struct timespec pause = {listing.watch_ms / 1000,
					       listing.watch_ms % 1000 * 1000000L};

		if (watch && !arguments->options[OPT_JSON])
			fputs(screen_size().width ? CLEAR_SCREEN : first ? "" : "\n", stdout);
		if (show(&listing, first, failure))
			return -1;
		if (!watch || fflush(stdout))
			return 0;
		nanosleep(&pause, NULL);
	}
}
