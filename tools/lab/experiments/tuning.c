// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Goyal and Tharun, "TCP Congestion Control by CUBIC Algorithm": a second flow joins. */
#include "experiments.h"

static const struct {
	struct contender contender;
	const char *published;
} cases[] = {
	{{"beta=1", "cubic9438,beta=1"}, "the first flow keeps the link"},
	{{"beta=0.7", "cubic9438,beta=0.7"}, "-"},
	{{"beta=0.25", "cubic9438,beta=0.25"}, "equal shares"},
	{{"cubic", "cubic"}, "-"},
};

static double second_share_s(const struct trace *trace)
{
	return time_to_share_s(trace, 1);
}

void experiment_tuning(struct study *study)
{
	struct table table = table_new("cc|published|first flow, Mbit/s|second flow, Mbit/s|"
				       "s until its share|utilization|queueing delay, ms|drops, %");
	double time_s = study_time_s(study, 48, 6);
	struct plot *plot = plot_new(2);
	bool wanted = study_cell(study, true, "12mbit/80ms");

	for (int i = 0; wanted && i < LENGTH(cases); i++) {
		const struct contender *contender = &cases[i].contender;
		struct runs runs = study_runs(
			study, contender, 2,
			"--rate 12mbit --rtt 80ms --queue 117KiB --jitter 2ms "
			"--flow %s --flow %s,start=%gs,spread=1s --time %gs "
			"--warmup %gs --interval 100ms",
			contender->flow, contender->flow, time_s / 6, time_s, time_s / 2);

		if (!runs.count)
			continue;
		table_text(&table, "%s", contender->name);
		table_text(&table, "%s", cases[i].published);
		table_spread(&table, 1, runs_spread(&runs, first_goodput_mbit));
		table_spread(&table, 1, runs_spread(&runs, second_goodput_mbit));
		table_spread(&table, 0, runs_spread(&runs, second_share_s));
		table_number(&table, 3, runs_spread(&runs, utilization).mean);
		table_number(&table, 0, runs_spread(&runs, mean_queue_delay_ms).mean);
		table_number(&table, 2, runs_spread(&runs, drop_percent).mean);
		plot_panel(plot, contender->name, "time, s", "goodput, Mbit/s");
		plot_set(plot, "xrange [0:%g]", time_s);
		for (int flow = 0; flow < 2; flow++) {
			plot_series(plot, flow ? "second flow" : "first flow", PLOT_LINE, flow);
			report_plot_goodput(plot, runs.traces[0], flow);
		}
	}
	study_table(study, "Two flows at 12 Mbit/s and 80 ms, in the second half of the run",
		    &table);
	study_plot(study, "tuning", plot);
}
