/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Filtering and sorting the flow table. */
#ifndef UI_ROWS_H
#define UI_ROWS_H

#include "meter.h"

#define MAX_FILTER_CHARACTERS 200
#define MAX_FILTER_BYTES      (4 * MAX_FILTER_CHARACTERS)

enum row_column {
	COLUMN_NAME,
	COLUMN_SRC,
	COLUMN_DST,
	COLUMN_PHASE,
	COLUMN_RATE,
	COLUMN_CWND,
	COLUMN_SRTT,
	COLUMN_CONGESTION_EVENTS,
	COLUMN_TIMEOUTS,
	COLUMN_OWNER,
	COLUMN_LIMIT,
	COLUMN_BOUND,
	COLUMNS,
};

/* The API's word for each column, in the same order. */
#define COLUMN_WORDS \
	"name src dst phase rate_bps cwnd srtt_us congestion_events timeouts owner limit bound"

struct row_query {
	/* Words that must all occur in a flow's profile, ends, phase, outcomes or owner, or be
	 * its limit, its bound, "mptcp" or "netns:N". Those before an arrow do not match the
	 * destination, nor those after it the source. */
	const char *filter;
	__u32 netns, mptcp_token; /* 0 for any */
	enum row_column sort;
	bool descending;
};

/* Moves the rows that the query selects to the front, in its order, and returns their number. */
size_t rows_select(struct row *rows, size_t count, const struct row_query *query);

#endif
