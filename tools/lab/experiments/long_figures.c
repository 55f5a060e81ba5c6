// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "long_figures.h"

#include <math.h>

static void measure(struct long_outcome *outcome, int seed, const struct long_cell *cell,
		    const struct trace *trace)
{
	const struct group *last = &trace->scenario.groups[trace->scenario.group_count - 1];
	double sums[LONG_FIGURES] = {[THEIR_MBIT] = cell->theirs ? 0 : NAN};

	for (int i = 0; i < trace->flow_count; i++) {
		struct track_figures flow = analyze_flow(trace, i, 0);

		if (cell->theirs && trace->flows[i].group == last) {
			sums[THEIR_MBIT] += flow.goodput_mbit;
		} else if (!trace->flows[i].group->upload) {
			sums[OWN_MBIT] += flow.goodput_mbit;
			sums[RETRANSMITS] += flow.retransmits;
		}
	}
	/* Where the competitor leaves, what matters is whether the queue goes with it. */
	sums[QUEUE_MS] = packet_delay_ms(trace,
					 last->stop_s > 0 ? (last->stop_s + trace_end_s(trace)) / 2
							  : trace->scenario.warmup_s,
					 INFINITY);
	sums[QUEUE_P99_MS] = analyze_path(trace, 0).delay_p99_ms;
	sums[JAIN] = jain_index(trace);
	for (int i = 0; i < LONG_FIGURES; i++)
		outcome->figures[i][seed] = sums[i];
}

static bool has_equal_sides(const struct long_cell *cell)
{
	return cell->own == cell->theirs && !*cell->own_keys && !*cell->their_keys &&
	       cell->group != LONG_WEB && cell->group != LONG_NEW_PEERS;
}

void long_outcome(struct long_outcome *outcome, const struct long_cell *cell,
		  const struct runs *runs, bool kernel)
{
	outcome->seeds = runs->count;
	for (int i = 0; i < runs->count; i++) {
		double *own = &outcome->figures[OWN_MBIT][i],
		       *theirs = &outcome->figures[THEIR_MBIT][i];

		measure(outcome, i, cell, runs->traces[i]);
		/* Which side wins is then mere chance, and would only blur every ratio to it. */
		if (kernel && has_equal_sides(cell))
			*own = *theirs = (*own + *theirs) / 2;
	}
}

void long_values(struct values *values, enum long_figure figure, const struct long_outcome *own,
		 const struct long_outcome *base)
{
	double own_mean = 0, base_mean = 0;

	if (base && base->seeds != own->seeds)
		return;
	for (int i = 0; i < own->seeds; i++) {
		own_mean += own->figures[figure][i] / own->seeds;
		base_mean += (base ? base->figures[figure][i] : 1) / own->seeds;
	}
	for (int i = 0; i < own->seeds && base_mean > 0; i++) {
		double ratio = own_mean / base_mean, other = base ? base->figures[figure][i] : 1;

		values_add(values, ratio + (own->figures[figure][i] - ratio * other) / base_mean);
	}
}
