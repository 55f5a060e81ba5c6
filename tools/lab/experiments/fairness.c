// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* RFC 9438 sections 3.3 and 5.6: equal flows converge, and the RTT counts for less than with Reno.
 */
#include <math.h>
#include <stdlib.h>

#include "experiments.h"

static const struct contender contenders[] = {
	{"cubic9438", "cubic9438"},
	{"cubic", "cubic"},
	{"reno", "reno"},
};

#define FAIR_INDEX 0.98

/* The time from the last flow's start to the end of the first five seconds that were fair. */
static double convergence_s(const struct trace *trace)
{
	const double window_s = 5;
	double start_s = 0;

	for (int i = 0; i < trace->flow_count; i++)
		start_s = fmax(start_s, trace->flows[i].start_s);
	for (int i = 0; start_s + window_s + i <= trace_end_s(trace); i++)
		if (jain_between(trace, start_s + i, start_s + i + window_s) >= FAIR_INDEX)
			return window_s + i;
	return NAN;
}

static void run_equal_flows(struct study *study, struct plot *plot)
{
	static const struct {
		int flows;
		int rtt_ms;
		double time_s;
	} cells[] = {{2, 20, 40}, {2, 100, 80}, {5, 50, 60}};
	struct table table = table_new("cell|cc|Jain's index, second half|s to reach 0.98");
	struct tally fair = {0};

	for (int n = 0; n < LENGTH(cells); n++) {
		double time_s = study_time_s(study, cells[n].time_s, 4);
		bool wanted = study_cell(study, !n, "equal/%dflows/%dms", cells[n].flows,
					 cells[n].rtt_ms);

		for (int i = 0; wanted && i < 2; i++) {
			const char *flow = contenders[i].flow;
			struct runs runs = study_runs(
				study, &contenders[i], 4,
				"--rate 12mbit --rtt %dms --jitter 2ms --flow %s --flow %s,count=%d,"
				"start=%gs,spread=%gs --time %gs --warmup %gs --interval 100ms",
				cells[n].rtt_ms, flow, flow, cells[n].flows - 1, time_s / 20,
				time_s / 10, time_s, time_s / 2);
			struct spread index = runs_spread(&runs, jain_index);
			char *title;

			if (!runs.count)
				continue;
			table_text(&table, "%s", study->cell);
			table_text(&table, "%s", contenders[i].name);
			table_spread(&table, 3, index);
			table_spread(&table, 0, runs_spread(&runs, convergence_s));
			if (!i)
				tally_add(&fair, study, index.mean >= FAIR_INDEX, index.mean);
			title = lab_format("%s, %s", contenders[i].name, study->cell);
			plot_panel(plot, title, "time, s", "cwnd, segments");
			free(title);
			plot_set(plot, "xrange [0:%g]", time_s);
			for (int track = 0; track < cells[n].flows; track++) {
				plot_series(plot, "", PLOT_LINE, track);
				report_plot_cwnd(plot, runs.traces[0], track);
			}
		}
	}
	study_table(study, "Flows join one that has 12 Mbit/s to itself; the queue is one BDP",
		    &table);
	study_tally(study, &fair, "Equal cubic9438 flows reach a Jain index of 0.98");
}

/* What the flows feel: the queue adds the same delay to both. */
static double rtt_ratio(const struct trace *trace)
{
	return analyze_flow(trace, 1, 0).mean_rtt_ms / analyze_flow(trace, 0, 0).mean_rtt_ms;
}

static void run_unequal_rtts(struct study *study)
{
	struct table table =
		table_new("cell|published for CUBIC: the ratio of RTTs|cubic9438|cubic|reno");
	double time_s = study_time_s(study, 48, 4);

	for (int rtt_ms = 80; rtt_ms <= 320; rtt_ms *= 2) {
		struct runs runs[LENGTH(contenders)];
		const struct runs *any = NULL;

		if (!study_cell(study, rtt_ms == 80, "rtt/40ms:%dms", rtt_ms))
			continue;
		for (int i = 0; i < LENGTH(contenders); i++) {
			runs[i] = study_runs(
				study, &contenders[i], 2,
				"--rate 12mbit --rtt 40ms --queue 80ms --jitter 2ms --batch 4ms "
				"--flow %s --flow %s,rtt=%dms --time %gs --warmup %gs "
				"--interval 100ms",
				contenders[i].flow, contenders[i].flow, rtt_ms, time_s, time_s / 4);
			any = any || !runs[i].count ? any : &runs[i];
		}
		if (!any)
			continue;
		table_text(&table, "%s", study->cell);
		table_number(&table, 2, runs_spread(any, rtt_ratio).mean);
		for (int i = 0; i < LENGTH(contenders); i++)
			table_spread(&table, 2, runs_spread(&runs[i], first_to_second));
	}
	study_table(study,
		    "The near flow's rate over the far flow's, at 12 Mbit/s with an 80 ms queue",
		    &table);
}

void experiment_fairness(struct study *study)
{
	struct plot *plot = plot_new(2);

	run_equal_flows(study, plot);
	run_unequal_rtts(study);
	study_plot(study, "fairness", plot);
}
