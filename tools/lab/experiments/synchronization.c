// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Belhareth et al., "Understanding Synchronization in TCP Cubic": sections V and VII. */
#include <math.h>
#include <stdlib.h>

#include "experiments.h"

#define FLOWS 100

static const struct contender contenders[] = {
	{"cubic9438", "cubic9438"},
	{"cubic9438-nofc", "cubic9438,fast_convergence=off"},
	{"cubic", "cubic"},
	{"reno", "reno"},
};

/* The paper's testbed: 100 Mbit/s, with the RTT raised to keep the BDP of a 1 Gbit/s path. */
static const struct setting {
	const char *name;
	const char *path;
	double time_s;
	const char *published_cubic;
	const char *published_reno;
} settings[] = {
	{"A", "--rtt 200ms --queue 1bdp --interval 50ms", 21, "nearly all", "fewer"},
	{"B", "--rtt 10ms --queue 1000 --interval 25ms", 6, "near Reno's", "some"},
	{"C", "--rtt 500ms --queue 0.6bdp --interval 100ms", 45, "near 100", "under 30"},
};

static double flows_hit(const struct trace *trace)
{
	struct episodes episodes = analyze_episodes(trace);

	free(episodes.items);
	return episodes.mean_flows_hit;
}

static double packets_lost(const struct trace *trace)
{
	struct episodes episodes = analyze_episodes(trace);

	free(episodes.items);
	return episodes.mean_packets;
}

/* Where losses never pause, all is one episode. This still says how many flows lose together. */
static double flows_hit_in_a_bad_round(const struct trace *trace)
{
	double rtt_s = scenario_longest_rtt_s(&trace->scenario), flows;
	struct values rounds = {0};

	for (int tick = tick_at(trace, trace->scenario.warmup_s + rtt_s); tick < trace->tick_count;
	     tick++) {
		int start = tick_at(trace, trace->ticks[tick].time_s - rtt_s), hit = 0;

		for (int i = 0; i < trace->scenario.groups[0].count; i++)
			hit += trace_sample(trace, tick, i)->retransmits !=
			       trace_sample(trace, start, i)->retransmits;
		values_add(&rounds, hit);
	}
	flows = values_percentile(&rounds, 99);
	values_free(&rounds);
	return flows;
}

static double total_window(const struct trace *trace, int tick)
{
	double window = 0;

	for (int i = 0; i < trace->scenario.groups[0].count; i++)
		window += trace_sample(trace, tick, i)->cwnd;
	return window;
}

/* How far the sum of the windows swings, as a share of its peak; beta's share if all lose at once.
 */
static double window_swing(const struct trace *trace)
{
	struct values windows = {0};
	double swing;

	for (int i = tick_at(trace, trace->scenario.warmup_s); i < trace->tick_count; i++)
		values_add(&windows, total_window(trace, i));
	swing = 1 - values_percentile(&windows, 2) / values_percentile(&windows, 98);
	values_free(&windows);
	return swing;
}

#define COLUMNS \
	"episodes|flows hit per episode|packets lost per episode|flows hit in one RTT, P99|drops, %|window swing"

static void add_figures(struct table *table, const struct runs *runs)
{
	table_number(table, 0, runs_spread(runs, episode_count).mean);
	table_spread(table, 0, runs_spread(runs, flows_hit));
	table_spread(table, 1, runs_spread(runs, packets_lost));
	table_number(table, 0, runs_spread(runs, flows_hit_in_a_bad_round).mean);
	table_number(table, 2, runs_spread(runs, drop_percent).mean);
	table_number(table, 2, runs_spread(runs, window_swing).mean);
}

static void plot_total_window(struct plot *plot, const char *title, int colour,
			      const struct trace *trace)
{
	plot_series(plot, title, PLOT_LINE, colour);
	for (int i = tick_at(trace, trace->scenario.warmup_s); i < trace->tick_count; i++)
		plot_point(plot, trace->ticks[i].time_s, total_window(trace, i));
}

static void run_setting(struct study *study, const struct setting *setting, bool background,
			struct table *table, struct plot *plot)
{
	double time_s = study_time_s(study, setting->time_s, 1.5);

	if (!study_cell(study, setting == &settings[1] && !background, "%s%s", setting->name,
			background ? "/background" : ""))
		return;
	plot_panel(plot, study->cell, "time, s", "sum of the windows, segments");
	for (int i = 0; i < LENGTH(contenders); i++) {
		bool reno = i == LENGTH(contenders) - 1;
		struct runs runs;

		if ((study->quick && i && !reno) || (background && i == 1))
			continue;
		/* The paper's background: 2 MB transfers, one a second on average. */
		runs = study_runs(
			study, &contenders[i], 1,
			"--rate 100mbit --batch 4ms %s --flow %s,count=%d,spread=%gs%s --time %gs "
			"--warmup %gs",
			setting->path, contenders[i].flow, FLOWS, time_s / 20,
			background ? " --flow cubic,size=2MB,every=1s" : "", time_s, time_s / 3);
		if (!runs.count)
			continue;
		table_text(table, "%s", study->cell);
		table_text(table, "%s", contenders[i].name);
		table_text(table, "%s", reno ? setting->published_reno : setting->published_cubic);
		add_figures(table, &runs);
		plot_total_window(plot, contenders[i].name, i, runs.traces[0]);
	}
}

/* Runs the three curves on a path, at both betas, with fast convergence on and off. */
static void run_variants(struct study *study, const char *path_name, const char *path, int flows,
			 double time_s, struct table *table, struct plot *plot)
{
	static const char *const curves[] = {"standard", "lincubic", "accucubic"};

	for (int n = 0; n < 4; n++) {
		const char *beta = n < 2 ? "0.8" : "0.7", *convergence = n % 2 ? "off" : "on";

		if (!study_cell(study, flows == 1 && !n, "%s/beta%s/fc-%s", path_name, beta,
				convergence))
			continue;
		if (plot)
			plot_panel(plot, study->cell, "time, s", "cwnd, segments");
		for (int i = 0; i < LENGTH(curves); i++) {
			struct runs runs = study_runs(
				study, &(struct contender){curves[i], NULL}, 1,
				"%s --flow cubic9438,curve=%s,beta=%s,fast_convergence=%s,count=%d,"
				"spread=1s --time %gs --warmup %gs --interval 100ms",
				path, curves[i], beta, convergence, flows, time_s, time_s / 3);

			if (!runs.count)
				continue;
			table_text(table, "%s", study->cell);
			table_text(table, "%s", curves[i]);
			add_figures(table, &runs);
			if (plot) {
				plot_set(plot, "xrange [%g:%g]", time_s * 2 / 3, time_s);
				plot_total_window(plot, curves[i], i, runs.traces[0]);
			}
		}
	}
}

void experiment_synchronization(struct study *study)
{
	/* An episode comes every few round trips, so the longer paths need the longer runs. */
	static const struct {
		const char *name;
		int mbit;
		int rtt_ms;
		double time_s;
	} crowds[] = {{"crowd/100ms", 30, 100, 9},
		      {"crowd/300ms", 30, 300, 18},
		      {"crowd/500ms", 30, 500, 36},
		      {"testbed/500ms", 100, 500, 45}};
	struct table table = table_new("scenario|cc|published flows hit|" COLUMNS);
	struct plot *plot = plot_new(2);

	for (int i = 0; i < 2 * LENGTH(settings); i++)
		run_setting(study, &settings[i / 2], i % 2, &table, plot);
	study_table(study, "100 flows at 100 Mbit/s", &table);
	study_plot(study, "synchronization", plot);

	table = table_new("cell|curve|" COLUMNS);
	plot = plot_new(2);
	run_variants(study, "single", "--rate 1mbit --rtt 500ms --queue 41", 1,
		     study_time_s(study, 180, 30), &table, plot);
	study_table(
		study,
		"One flow at 1 Mbit/s and 500 ms, with a queue of 41 packets. Published: LinCubic "
		"tracks the capacity closely, with or without fast convergence",
		&table);
	study_plot(study, "variants", plot);

	table = table_new("cell|curve|" COLUMNS);
	for (int i = 0; i < LENGTH(crowds); i++) {
		char path[64];

		snprintf(path, sizeof(path), "--rate %dmbit --batch 4ms --rtt %dms --queue 1bdp",
			 crowds[i].mbit, crowds[i].rtt_ms);
		run_variants(study, crowds[i].name, path, FLOWS,
			     study_time_s(study, crowds[i].time_s, 6), &table, NULL);
	}
	study_table(
		study,
		"100 flows at 30 Mbit/s (crowd) or 100 (testbed), with a queue of one BDP. "
		"Published: LinCubic hits fewer flows, and so does AccuCubic with fast convergence",
		&table);
}
