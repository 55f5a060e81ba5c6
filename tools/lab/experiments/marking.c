// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* RFC 9438 section 4.6: more flows than a marking queue has room for at one segment each. */
#include <math.h>

#include "experiments.h"

static const struct contender contenders[] = {{"cubic9438", "cubic9438"}, {"cubic", "cubic"}};

/* The path holds two packets. The queue marks from 10 on, and drops from 60. */
#define PATH "--rate 12mbit --rtt 2ms --queue 60 --mark-from 10"

/* How long the first flow takes to fill the link, once the others have gone and the marks stop. */
static double refill_s(const struct trace *trace)
{
	const double step_s = 0.1;
	double stop_s = trace->scenario.groups[1].stop_s;

	for (int i = 1; stop_s + i * step_s <= trace_end_s(trace); i++)
		if (goodput_mbit(trace, 0, stop_s + (i - 1) * step_s, stop_s + i * step_s) >=
		    0.8 * capacity_mbit(trace))
			return i * step_s;
	return NAN;
}

static void plot_delay(struct plot *plot, int colour, const struct trace *trace)
{
	plot_series(plot, contenders[colour].name, PLOT_LINE, colour);
	for (int i = 0; i < trace->tick_count; i++)
		plot_point(plot, trace->ticks[i].time_s, queue_delay_ms(trace, 0, i));
}

static void run_release(struct study *study)
{
	struct table table = table_new("cc|s until it has 80% of the link");
	bool wanted = study_cell(study, false, "release");

	for (int i = 0; wanted && i < LENGTH(contenders); i++) {
		struct runs runs = study_runs(
			study, &contenders[i], 3,
			PATH
			" --flow %s --flow %s,count=47,spread=1s,stop=5s --time 12s --interval 20ms",
			contenders[i].flow, contenders[i].flow);

		if (!runs.count)
			continue;
		table_text(&table, "%s", contenders[i].name);
		table_spread(&table, 1, runs_spread(&runs, refill_s));
	}
	study_table(study, "One flow stays when 47 others stop", &table);
}

void experiment_marking(struct study *study)
{
	static const int crowds[] = {4, 24, 48, 96};
	struct table table =
		table_new("cell|cc|drops, %|queueing delay, ms|utilization|Jain's index");
	double time_s = study_time_s(study, 20, 6);
	struct plot *plot = plot_new(2);

	for (int n = 0; n < LENGTH(crowds); n++) {
		if (!study_cell(study, n == 1, "%dflows", crowds[n]))
			continue;
		plot_panel(plot, study->cell, "time, s", "queueing delay, ms");
		for (int i = 0; i < LENGTH(contenders); i++) {
			struct runs runs = study_runs(
				study, &contenders[i], 3,
				PATH
				" --flow %s,count=%d,spread=%gs --time %gs --warmup %gs --interval 100ms",
				contenders[i].flow, crowds[n], time_s / 10, time_s, time_s / 4);

			if (!runs.count)
				continue;
			table_text(&table, "%s", study->cell);
			table_text(&table, "%s", contenders[i].name);
			table_spread(&table, 2, runs_spread(&runs, drop_percent));
			table_number(&table, 1, runs_spread(&runs, mean_queue_delay_ms).mean);
			table_number(&table, 3, runs_spread(&runs, utilization).mean);
			table_number(&table, 2, runs_spread(&runs, jain_index).mean);
			plot_delay(plot, i, runs.traces[0]);
		}
	}
	study_table(
		study,
		"Flows with ECN at 12 Mbit/s and 2 ms, through a queue of 60 packets that marks from 10 on",
		&table);
	study_plot(study, "marking", plot);
	run_release(study);
}
