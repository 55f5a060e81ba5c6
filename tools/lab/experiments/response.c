// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* RFC 9438 section 5.1, tables 1 and 2: the average window when every Nth packet is lost. */
#include <math.h>

#include "experiments.h"

/* The tables assume that each epoch aims at the last peak, which fast convergence would not. */
static const struct contender contenders[] = {
	{"reno", "reno"},
	{"c=0.04", "cubic9438,c=0.04,fast_convergence=off"},
	{"c=0.4", "cubic9438,fast_convergence=off"},
	{"c=4", "cubic9438,c=4,fast_convergence=off"},
	{"cubic9438", "cubic9438"},
	{"cubic", "cubic"},
};
#define CONTENDERS LENGTH(contenders)

static const struct row {
	int rtt_ms;
	int loss_every;
	int cycles;
	int seeds;
	int published[CONTENDERS];
	const char *batch; /* makes the long runs affordable */
} rows[] = {
	{100, 100, 60, 2, {12, 12, 12, 12, 12, 12}, ""},
	{100, 1000, 30, 1, {38, 38, 38, 59, 38, 38}, ""},
	{100, 10000, 15, 1, {120, 120, 187, 333, 187, 187}, "--batch 4ms "},
	{10, 100, 60, 2, {12, 12, 12, 12, 12, 12}, ""},
	{10, 1000, 30, 1, {38, 38, 38, 38, 38, 38}, ""},
	{10, 10000, 12, 1, {120, 120, 120, 120, 120, 120}, ""},
};

/* Segments delivered per round trip, which is what the RFC's average window stands for. */
static double average_window(const struct trace *trace)
{
	struct track_figures figures = analyze_flow(trace, 0, 0);

	return figures.goodput_mbit * 1e3 * figures.mean_rtt_ms / 8 / SEGMENT_BYTES;
}

/* The path has room for twice the published window, so that only the first slow start fills it. */
static struct runs measure(struct study *study, const struct row *row, int contender)
{
	double packets_per_s = row->published[contender] / (row->rtt_ms * 1e-3);
	double time_s = study_time_s(study, row->cycles, 20) * row->loss_every / packets_per_s;

	return study_runs(
		study, &contenders[contender], row->seeds,
		"--rate %.0fkbit --rtt %dms --queue %d --loss-every %d %s--flow %s --time %.1fs "
		"--warmup %.1fs --interval %dms",
		2 * packets_per_s * FRAME_BYTES * 8e-3, row->rtt_ms,
		10 + row->published[contender] / 4, row->loss_every, row->batch,
		contenders[contender].flow, time_s, time_s / 3, 2 * row->rtt_ms);
}

static void plot_rtt(struct plot *plot, int rtt_ms, double measured[][CONTENDERS])
{
	plot_panel(plot, rtt_ms == 100 ? "RTT 100 ms; lines are the RFC's" : "RTT 10 ms",
		   "loss rate", "average window, segments");
	plot_set(plot, "logscale xy");
	plot_set(plot, "xrange [7e-5:1.4e-2]");
	plot_set(plot, "yrange [8:500]");
	plot_set(plot, "format x '%%g'");
	for (int i = 0; i < CONTENDERS; i++) {
		plot_series(plot, "", PLOT_DASHED, i);
		for (int r = 0; r < LENGTH(rows); r++)
			if (rows[r].rtt_ms == rtt_ms && !isnan(measured[r][i]))
				plot_point(plot, 1.0 / rows[r].loss_every, rows[r].published[i]);
		plot_series(plot, contenders[i].name, PLOT_POINTS, i);
		for (int r = 0; r < LENGTH(rows); r++)
			if (rows[r].rtt_ms == rtt_ms)
				plot_point(plot, 1.0 / rows[r].loss_every, measured[r][i]);
	}
}

void experiment_response(struct study *study)
{
	struct table table =
		table_new("cell|cc|published|measured|measured / published|queue drops, %");
	double measured[LENGTH(rows)][CONTENDERS];
	struct plot *plot = plot_new(2);

	for (int r = 0; r < LENGTH(rows); r++) {
		bool wanted = study_cell(study, r == 0, "%dms/%g", rows[r].rtt_ms,
					 1.0 / rows[r].loss_every);

		for (int i = 0; i < CONTENDERS; i++) {
			struct runs runs = wanted ? measure(study, &rows[r], i) : (struct runs){0};
			struct spread window = runs_spread(&runs, average_window);

			measured[r][i] = window.mean;
			if (isnan(window.mean))
				continue;
			table_text(&table, "%s", study->cell);
			table_text(&table, "%s", contenders[i].name);
			table_number(&table, 0, rows[r].published[i]);
			table_spread(&table, 1, window);
			table_number(&table, 2, window.mean / rows[r].published[i]);
			table_number(&table, 3, runs_spread(&runs, drop_percent).mean);
		}
	}
	study_table(study, "Average window in segments, by RTT and loss rate", &table);
	plot_rtt(plot, 100, measured);
	plot_rtt(plot, 10, measured);
	study_plot(study, "response", plot);
}
