// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Kato, Haruyama and Yamamoto, "mpCUBIC" (2020): two MPTCP subflows against one TCP flow. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "experiments.h"

static const struct {
	struct contender contender;
	const char *single; /* the plain TCP flow that it is compared with */
} cases[] = {
	{{"mpcubic", "cubic9438,multipath=mpcubic"}, "cubic9438"},
	{{"uncoupled", "cubic9438"}, "cubic9438"},
	{{"cubic", "cubic"}, "cubic"},
	{{"mpcubic:cubic", "cubic9438,multipath=mpcubic"}, "cubic"},
};

struct cell {
	const char *name;
	const char *path;
	double time_s;
	const char *published[LENGTH(cases)];
};

static const struct cell shared_cells[] = {
	{"shared/25mbit/100ms",
	 "--rate 25mbit --rtt 100ms --jitter 2ms --batch 4ms",
	 60,
	 {"11.7 : 12.0", "14.1 : 9.6", "14.1 : 9.6", "11.7 : 12.0"}},
	{"shared/12mbit/20ms/pie", "--rate 12mbit --rtt 20ms --queue 200ms --aqm pie", 30, {0}},
	{"shared/25mbit/100ms/pie", "--rate 25mbit --rtt 100ms --aqm pie", 60, {0}},
	{"loss/0.2%/50ms", "--rate 200mbit --rtt 50ms --loss 0.2%", 40, {0}},
	{"shared/100mbit/20ms", "--rate 100mbit --rtt 20ms --queue 170 --jitter 2ms", 20, {0}},
};

/* The first path is the better one. */
static const struct cell disjoint_cells[] = {
	{"disjoint/10mbit+5mbit",
	 "--rate 10mbit --rtt 40ms --second-path rate=5mbit,rtt=80ms",
	 20,
	 {0}},
	{"disjoint/0.2%+1%",
	 "--rate 200mbit --rtt 50ms --loss 0.2% --second-path loss=1%",
	 40,
	 {0}},
};

static bool is_coupled(int index)
{
	return strstr(cases[index].contender.flow, "mpcubic");
}

static double first_subflow_mbit(const struct trace *trace)
{
	return analyze_flow(trace, 0, 1).goodput_mbit;
}

static double second_subflow_mbit(const struct trace *trace)
{
	return analyze_flow(trace, 0, 2).goodput_mbit;
}

/* What the subflows take of the path, which includes data that both of them carried. */
static double subflows_to_tcp(const struct trace *trace)
{
	return (first_subflow_mbit(trace) + second_subflow_mbit(trace)) /
	       second_goodput_mbit(trace);
}

/* Retransmits for each byte, after the warm-up. */
static double loss_rate(const struct trace *trace, int flow)
{
	int track = trace->flows[flow].track;
	const struct sample *first =
		trace_sample(trace, tick_at(trace, trace->scenario.warmup_s), track);
	const struct sample *last = trace_sample(trace, trace->tick_count - 1, track);

	return (last->retransmits - first->retransmits) / (double)(last->bytes - first->bytes);
}

/* Well above 1 where the subflows' bursts make them overflow the queue more often than TCP. */
static double loss_rate_ratio(const struct trace *trace)
{
	return loss_rate(trace, 0) / loss_rate(trace, 1);
}

static struct runs run_flows(struct study *study, const struct cell *cell, int index,
			     const char *flows)
{
	double time_s = study_time_s(study, cell->time_s, 5);

	return study_runs(study, &cases[index].contender, index ? 2 : 3,
			  "%s %s --time %gs --warmup %gs --interval 100ms", cell->path, flows,
			  time_s, time_s / 5);
}

static void start_row(struct study *study, struct table *table, int index, const struct runs *runs)
{
	table_text(table, "%s", study->cell);
	table_text(table, "%s", cases[index].contender.name);
	table_text(table, "%.2f + %.2f", runs_spread(runs, first_subflow_mbit).mean,
		   runs_spread(runs, second_subflow_mbit).mean);
}

static void plot_windows(struct study *study, struct plot *plot, int index,
			 const struct trace *trace)
{
	static const char *const tracks[] = {"MPTCP total", "subflow 1", "subflow 2", "TCP"};
	char *title = lab_format("%s, %s", cases[index].contender.name, study->cell);

	plot_panel(plot, title, "time, s", "cwnd, segments");
	plot_set(plot, "xrange [%g:%g]", trace->scenario.warmup_s, trace->scenario.time_s);
	plot_set(plot, "yrange [0:*]");
	for (int track = 0; track < LENGTH(tracks); track++) {
		plot_series(plot, tracks[track], PLOT_LINE, track ? track : -1);
		report_plot_cwnd(plot, trace, track);
	}
	free(title);
}

static void run_shared(struct study *study, struct plot *plot)
{
	struct table table = table_new(
		"cell|cc|subflows, Mbit/s|TCP, Mbit/s|subflows / TCP|loss rate / TCP's|published, Mbit/s");
	struct tally fair = {0};

	for (int n = 0; n < LENGTH(shared_cells); n++) {
		const struct cell *cell = &shared_cells[n];
		bool wanted = study_cell(study, n == 1, "%s", cell->name);

		for (int i = 0; wanted && i < LENGTH(cases); i++) {
			char *flows =
				lab_format("--flow %s,mptcp,spread=500ms --flow %s,spread=500ms",
					   cases[i].contender.flow, cases[i].single);
			struct runs runs = run_flows(study, cell, i, flows);
			struct spread ratio = runs_spread(&runs, subflows_to_tcp);

			free(flows);
			if (!runs.count)
				continue;
			start_row(study, &table, i, &runs);
			table_number(&table, 2, runs_spread(&runs, second_goodput_mbit).mean);
			table_spread(&table, 2, ratio);
			table_number(&table, 1, runs_spread(&runs, loss_rate_ratio).mean);
			table_text(&table, "%s", cell->published[i] ? cell->published[i] : "-");
			if (is_coupled(i))
				tally_add(&fair, study, ratio.mean >= 0.8 && ratio.mean <= 1.25,
					  ratio.mean);
			if (i < 2 && n < 2)
				plot_windows(study, plot, i, runs.traces[0]);
		}
	}
	study_table(study, "Two subflows and one TCP flow on one path", &table);
	study_tally(study, &fair, "Two mpcubic subflows get 0.8 to 1.25 of one TCP flow's rate");
}

static void run_disjoint(struct study *study)
{
	struct table table = table_new("cell|cc|subflows, Mbit/s|MPTCP goodput, Mbit/s|"
				       "TCP on the better path, Mbit/s|MPTCP / TCP");
	struct tally no_worse = {0};

	for (int n = 0; n < LENGTH(disjoint_cells); n++) {
		bool wanted = study_cell(study, !n, "%s", disjoint_cells[n].name);

		for (int i = 0; wanted && i < LENGTH(cases); i++) {
			struct spread both, alone;
			struct runs runs;
			char flow[64];

			snprintf(flow, sizeof(flow), "--flow %s", cases[i].single);
			runs = run_flows(study, &disjoint_cells[n], i, flow);
			alone = runs_spread(&runs, first_goodput_mbit);
			snprintf(flow, sizeof(flow), "--flow %s,mptcp", cases[i].contender.flow);
			runs = run_flows(study, &disjoint_cells[n], i, flow);
			both = runs_spread(&runs, first_goodput_mbit);
			if (!runs.count)
				continue;
			start_row(study, &table, i, &runs);
			table_spread(&table, 2, both);
			table_spread(&table, 2, alone);
			table_number(&table, 2, both.mean / alone.mean);
			if (is_coupled(i))
				tally_add(&no_worse, study, both.mean >= alone.mean,
					  both.mean / alone.mean);
		}
	}
	study_table(study, "One subflow on each of two disjoint paths", &table);
	study_tally(study, &no_worse,
		    "On disjoint paths, mpcubic gets at least the better path's single-flow rate");
}

void experiment_multipath(struct study *study)
{
	struct plot *plot = plot_new(2);

	run_shared(study, plot);
	run_disjoint(study);
	study_plot(study, "multipath", plot);
}
