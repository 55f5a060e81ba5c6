// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The flows of a cell of the long-flows experiment, as options of `cubic-lab run`. */
#include "chance.h"
#include "long_cells.h"

/* Transfers of 20 to 400 KB, as three sizes that come equally often, offer this share of a link. */
#define WEB_LOAD 0.2
static const int web_sizes_kb[] = {33, 90, 245};

static void add_transfers(char *text, size_t size, const struct long_cell *cell, const char *flow,
			  double start_s)
{
	double round_kb = 0;

	for (int i = 0; i < LENGTH(web_sizes_kb); i++)
		round_kb += web_sizes_kb[i];
	for (int i = 0; i < LENGTH(web_sizes_kb); i++)
		text_append(text, size, " --flow %s,size=%dKB,every=%.0fms,start=%gs%s", flow,
			    web_sizes_kb[i], 8 * round_kb / (WEB_LOAD * cell->mbit), start_s,
			    cell->group == LONG_NEW_PEERS ? ",newpeers" : "");
}

char *long_cell_options(const struct study *study, const struct long_cell *cell, const char *flow)
{
	double time_s = cell->group == LONG_TRAPS ? LONG_RUN_S * study->scale
						  : study_time_s(study, LONG_RUN_S, 2);
	double warmup_s = time_s / 5, spread_s = time_s / 25;
	char text[2048] = "";

	if (cell->mbit > 0)
		chance_add_link(text, sizeof(text), cell->mbit, cell->rtt_ms, cell->bdps);
	if (cell->group == LONG_WEB || cell->group == LONG_NEW_PEERS) {
		add_transfers(text, sizeof(text), cell, flow, time_s / 10);
	} else if (cell->group == LONG_LATECOMER) {
		APPEND(text, " --flow %s,count=%d,spread=%gs --flow %s,start=%gs", flow,
		       cell->own - 1, spread_s, flow, warmup_s);
		warmup_s = time_s / 2;
	} else {
		APPEND(text, " --flow %s,count=%d,spread=%gs%s", flow, cell->own, spread_s,
		       cell->own_keys);
	}
	if (cell->theirs)
		APPEND(text, " --flow cubic,count=%d,spread=%gs%s", cell->theirs, spread_s,
		       cell->their_keys);
	return lab_format("%s%s%s --time %gs --warmup %gs --interval 50ms", text + (*text == ' '),
			  *cell->options ? " " : "", cell->options, time_s, warmup_s);
}
