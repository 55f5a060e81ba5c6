// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "rows.h"
#include "base/values.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct end_text {
	char text[sizeof("[]:65535") + INET6_ADDRSTRLEN];
};

/* One end of a flow as the page shows it. */
static struct end_text end_of(const __u8 address[16], __u16 port)
{
	struct address_text host = flow_address(address);
	struct end_text end;

	snprintf(end.text, sizeof(end.text), strchr(host.text, ':') ? "[%s]:%u" : "%s:%u",
		 host.text, port);
	return end;
}

static const char *limit_of(const struct flow *flow)
{
	return flow_has(flow, limit) ? limit_word(flow->info.limit) : "-";
}

/* The ends of a flow that a word may be part of. */
enum ends {
	SOURCE = 1,
	DESTINATION = 2,
};

static bool has_word(const struct row *row, char *word, enum ends ends)
{
	const struct cubic_flow_info *info = &row->flow->info;
	char text[256];

	for (int outcome = 0; outcome < CUBIC_OUTCOMES; outcome++)
		if (info->outcomes & 1U << outcome && strcasestr(outcome_word(outcome), word))
			return true;
	/* Only as a whole, or "app" would pass for a limit, and the digits below for a port. */
	if (word_is(limit_of(row->flow), word) || word_is(bound_word(info->bound), word))
		return true;
	snprintf(text, sizeof(text), "netns:%u", info->netns);
	if (!strcasecmp(text, word) || strcasestr(owner_name(row->owner), word))
		return true;
	snprintf(text, sizeof(text), "%s %s %s %s%s", row->flow->profile->name,
		 ends & SOURCE ? end_of(info->src, info->sport).text : "",
		 ends & DESTINATION ? end_of(info->dst, info->dport).text : "",
		 phase_word(info->phase), info->mptcp_token ? " mptcp" : "");
	/* The page writes reno_friendly with a hyphen. */
	for (char *hyphen = word; (hyphen = strchr(hyphen, '-'));)
		*hyphen = '_';
	return strcasestr(text, word);
}

static bool has_words(const struct row *row, char *words, enum ends ends)
{
	for (char *word; (word = strsep(&words, " \t"));)
		if (!has_word(row, word, ends))
			return false;
	return true;
}

static bool passes(const struct row *row, const char *filter)
{
	static const char *const arrows[] = {"→", "->", NULL};
	char words[MAX_FILTER_BYTES + 1];

	snprintf(words, sizeof(words), "%s", filter);
	for (const char *const *arrow = arrows; *arrow; arrow++) {
		char *at = strstr(words, *arrow);

		if (!at)
			continue;
		*at = '\0';
		return has_words(row, words, SOURCE) &&
		       has_words(row, at + strlen(*arrow), DESTINATION);
	}
	return has_words(row, words, SOURCE | DESTINATION);
}

static bool selected(const struct row *row, const struct row_query *query)
{
	const struct flow *flow = row->flow;

	if (query->netns && query->netns != flow->info.netns)
		return false;
	if (query->mptcp_token && query->mptcp_token != flow->info.mptcp_token)
		return false;
	return !*query->filter || passes(row, query->filter);
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_column(const struct row *x, const struct row *y, enum row_column column)
{
	const struct cubic_flow_info *a = &x->flow->info, *b = &y->flow->info;

	switch (column) {
	case COLUMN_SRC:
		return memcmp(a->src, b->src, sizeof(a->src)) ?: ORDER(a->sport, b->sport);
	case COLUMN_DST:
		return memcmp(a->dst, b->dst, sizeof(a->dst)) ?: ORDER(a->dport, b->dport);
	case COLUMN_PHASE:
		return strcmp(phase_word(a->phase), phase_word(b->phase));
	case COLUMN_RATE:
		return ORDER(x->rate_bps, y->rate_bps);
	case COLUMN_CWND:
		return ORDER(a->cwnd, b->cwnd);
	case COLUMN_SRTT:
		return ORDER(a->srtt_us, b->srtt_us);
	case COLUMN_CONGESTION_EVENTS:
		return ORDER(a->congestion_events, b->congestion_events);
	case COLUMN_TIMEOUTS:
		return ORDER(a->timeouts, b->timeouts);
	case COLUMN_OWNER:
		return strcmp(owner_name(x->owner), owner_name(y->owner));
	case COLUMN_LIMIT:
		return strcmp(limit_of(x->flow), limit_of(y->flow));
	case COLUMN_BOUND:
		return ORDER(a->bound, b->bound);
	default:
		return strcmp(x->flow->profile->name, y->flow->profile->name);
	}
}

/* Ties go by identity, so that a page holds the same flows from one listing to the next. */
static int compare(const void *left, const void *right, void *context)
{
	const struct row_query *query = context;
	const struct row *x = left, *y = right;
	int order = query->descending ? compare_column(y, x, query->sort)
				      : compare_column(x, y, query->sort);

	return order ?: ORDER(x->flow->profile->id, y->flow->profile->id) ?: ORDER(x->flow->id, y->flow->id);
}

size_t rows_select(struct row *rows, size_t count, const struct row_query *query)
{
	size_t kept = 0;

	for (size_t i = 0; i < count; i++)
		if (selected(&rows[i], query))
			rows[kept++] = rows[i];
	qsort_r(rows, kept, sizeof(*rows), compare, (void *)query);
	return kept;
}
