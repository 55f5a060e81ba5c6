// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Briscoe and Albisser, "Friendliness between AIMD Algorithms" (2023): figures 3, 4, 6 and 7. */
#include <math.h>
#include <string.h>

#include "experiments.h"

static const struct contender contenders[] = {{"cubic9438", "cubic9438"}, {"cubic", "cubic"}};
#define CONTENDERS LENGTH(contenders)

/* The targets: one for each contender, and then the one that compares them. */
enum {
	NO_LESS_FRIENDLY = CONTENDERS,
	TALLIES
};

/* Faster paths cost more to emulate, so their runs are shorter and fewer. */
static const struct rate {
	int mbit;
	double time_s;
	int friendly_seeds;
	int other_seeds;
} rates[] = {{4, 40, 3, 1}, {12, 28, 3, 1}, {40, 16, 3, 1}, {120, 8, 2, 1}, {200, 6, 2, 1}};

static const int rtts_ms[] = {5, 10, 20, 50, 100};

static const struct buffer {
	const char *name;
	const char *title;
	const char *options;
	double delay_s;        /* when a flow is hit */
	const char *published; /* the ratio outside the Reno-friendly region */
} buffers[] = {
	{"25ms", "25 ms drop-tail buffer", "--queue 25ms", 0.025, "1 or more"},
	{"200ms", "200 ms drop-tail buffer", "--queue 200ms", 0.2, "up to 15"},
	{"pie", "PIE", "--queue 200ms --aqm pie", 0.015, "1 or more"},
};

#define COLUMNS                                                                                     \
	"published|cubic9438 / reno|cubic / reno|cubic9438: P1, mean, P99|its reno: P1, mean, P99|" \
	"cubic: P1, mean, P99|loss episodes|converged"

/*
 * Whether CUBIC, at half the link, stays in its Reno-friendly region. That is where Reno's average
 * window sqrt(1.5 / p) exceeds the curve's 1.054 (RTT / p)^0.75, which is W < 1.654 / RTT^1.5.
 */
static bool is_friendly(int mbit, double rtt_s)
{
	return mbit * 1e6 / 8 / FRAME_BYTES / 2 * rtt_s < 1.654 / pow(rtt_s, 1.5);
}

/* Adds the paper's "normalized rate" of each flow of a group in each second. */
static void add_rates(const struct trace *trace, int group, struct values *rates_seen)
{
	double share_mbit = capacity_mbit(trace) / trace->flow_count;
	int seconds = (int)(trace_end_s(trace) - trace->scenario.warmup_s);

	for (int i = 0; i < trace->flow_count; i++) {
		if (trace->flows[i].group != &trace->scenario.groups[group])
			continue;
		for (int second = 0; second < seconds; second++) {
			double from_s = trace->scenario.warmup_s + second;

			values_add(rates_seen,
				   goodput_mbit(trace, trace->flows[i].track, from_s, from_s + 1) /
					   share_mbit);
		}
	}
}

/* The mean, with P1 and P99 as its bounds. */
static struct spread normalized_rate(const struct runs *runs, int group)
{
	struct values seen = {0};
	struct spread rate;

	for (int i = 0; i < runs->count; i++)
		add_rates(runs->traces[i], group, &seen);
	rate.mean = values_mean(&seen);
	rate.low = values_percentile(&seen, 1);
	rate.high = values_percentile(&seen, 99);
	values_free(&seen);
	return rate;
}

static double ratio_to_reno(const struct trace *trace)
{
	const struct runs one = {{trace}, 1};

	return normalized_rate(&one, 0).mean / normalized_rate(&one, 1).mean;
}

static void add_percentiles(struct table *table, struct spread rate)
{
	if (isnan(rate.mean))
		table_text(table, "-");
	else
		table_text(table, "%.2f, %.2f, %.2f", rate.low, rate.mean, rate.high);
}

/* One table and one panel, whose series are ours, the Reno flow it met, and the kernel's. */
struct sheet {
	struct table table;
	struct spread rates[3][LENGTH(rates) * LENGTH(rtts_ms)];
	int positions[LENGTH(rates) * LENGTH(rtts_ms)];
	int count;
	struct tally *tallies;
};

static void add_row(struct study *study, struct sheet *sheet, int position, const struct runs *runs,
		    const char *published)
{
	const struct spread seen[] = {normalized_rate(&runs[0], 0), normalized_rate(&runs[0], 1),
				      normalized_rate(&runs[1], 0)};
	double over_kernel = runs_spread(&runs[0], ratio_to_reno).mean /
			     runs_spread(&runs[1], ratio_to_reno).mean;
	bool converged = runs_converged(&runs[0]) && runs_converged(&runs[1]);

	if (!runs[0].count && !runs[1].count)
		return;
	if (converged)
		tally_add(&sheet->tallies[NO_LESS_FRIENDLY], study, over_kernel <= 1.1,
			  over_kernel);
	table_text(&sheet->table, "%s", study->cell);
	table_text(&sheet->table, "%s", published ? published : "about 1");
	for (int i = 0; i < CONTENDERS; i++) {
		struct spread ratio = runs_spread(&runs[i], ratio_to_reno);

		table_spread(&sheet->table, 2, ratio);
		if (!published)
			tally_add(&sheet->tallies[i], study,
				  ratio.mean >= 0.8 && ratio.mean <= 1.25, ratio.mean);
	}
	for (int i = 0; i < LENGTH(seen); i++) {
		add_percentiles(&sheet->table, seen[i]);
		sheet->rates[i][sheet->count] = seen[i];
	}
	sheet->positions[sheet->count++] = position;
	table_number(&sheet->table, 0, runs_spread(&runs[0], episode_count).mean);
	table_text(&sheet->table, "%s", converged ? "yes" : "no");
}

static void finish_sheet(struct study *study, struct sheet *sheet, struct plot *plot,
			 const char *title)
{
	static const char *const names[] = {"cubic9438", "reno, against it", "cubic, against reno"};

	plot_set(plot, "yrange [0:2.1]");
	plot_set(plot, "arrow from graph 0, first 1 to graph 1, first 1 nohead");
	for (int series = 0; series < LENGTH(names); series++) {
		plot_series(plot, names[series], PLOT_RANGES, series);
		for (int i = 0; i < sheet->count; i++)
			plot_range(plot, sheet->positions[i] + 0.2 * (series - 1),
				   sheet->rates[series][i].mean, sheet->rates[series][i].low,
				   sheet->rates[series][i].high);
	}
	study_table(study, title, &sheet->table);
}

static void run_grid(struct study *study, const struct buffer *buffer, struct plot *plot,
		     struct tally *tallies)
{
	struct sheet sheet = {.table = table_new("cell|" COLUMNS), .tallies = tallies};
	int cells = LENGTH(rates) * LENGTH(rtts_ms);

	plot_panel(plot, buffer->title, "Mbit/s, over RTT in ms", "normalized rate: P1, mean, P99");
	plot_set(plot, "xrange [-1:%d]", cells);
	plot_set(plot, "xtics () font ',8'");
	plot_set(plot, "xlabel offset 0,-0.5");
	for (int n = 0; n < cells; n++) {
		const struct rate *rate = &rates[n / LENGTH(rtts_ms)];
		int rtt_ms = rtts_ms[n % LENGTH(rtts_ms)];
		bool friendly = is_friendly(rate->mbit, rtt_ms * 1e-3 + buffer->delay_s);
		/* Batches are cheaper, and at these RTTs they are small against a window. */
		bool batch = !friendly && !strstr(buffer->options, "aqm");
		double time_s = study_time_s(study, rate->time_s, 10);
		struct runs runs[CONTENDERS];

		plot_set(plot, "xtics add (\"%d\\n%d\" %d)", rate->mbit, rtt_ms, n);
		if (!study_cell(study, friendly && rate->mbit == 4 && rtt_ms == 20,
				"%s/%dmbit/%dms%s", buffer->name, rate->mbit, rtt_ms,
				friendly ? "/friendly" : ""))
			continue;
		/* Without jitter, the phase of two flows at a drop-tail queue decides who loses. */
		for (int i = 0; i < CONTENDERS; i++)
			runs[i] = study_runs(study, &contenders[i],
					     friendly ? rate->friendly_seeds : rate->other_seeds,
					     "--rate %dmbit --rtt %dms %s%s --jitter 2ms --flow %s "
					     "--flow reno --time %gs --warmup %gs --interval 100ms",
					     rate->mbit, rtt_ms, buffer->options,
					     batch ? " --batch 4ms" : "", contenders[i].flow,
					     time_s, ceil(time_s / 4));
		add_row(study, &sheet, n, runs, friendly ? NULL : buffer->published);
	}
	finish_sheet(study, &sheet, plot, buffer->title);
}

/* As in the paper, the CUBIC flows use ECN and the Reno flows do not. */
static void run_mixes(struct study *study, struct plot *plot, struct tally *tallies)
{
	static const int mixes[][2] = {{1, 1}, {1, 9}, {2, 8}, {5, 5}, {8, 2}, {9, 1}};
	const char *title = "Mixes of flows over PIE at 40 Mbit/s and 10 ms";
	struct sheet sheet = {.table = table_new("cell|" COLUMNS), .tallies = tallies};
	double time_s = study_time_s(study, 12, 3);

	plot_panel(plot, title, "CUBIC flows : Reno flows", "normalized rate: P1, mean, P99");
	plot_set(plot, "xrange [-1:%d]", LENGTH(mixes));
	plot_set(plot, "xtics ()");
	for (int n = 0; n < LENGTH(mixes); n++) {
		struct runs runs[CONTENDERS];

		plot_set(plot, "xtics add ('%d:%d' %d)", mixes[n][0], mixes[n][1], n);
		if (!study_cell(study, false, "mix/%d:%d", mixes[n][0], mixes[n][1]))
			continue;
		for (int i = 0; i < CONTENDERS; i++)
			runs[i] = study_runs(
				study, &contenders[i], 2,
				"--rate 40mbit --rtt 10ms --queue 200ms --aqm pie --ecn "
				"--flow %s,count=%d --flow reno,noecn,count=%d --time %gs "
				"--warmup %gs --interval 100ms",
				contenders[i].flow, mixes[n][0], mixes[n][1], time_s,
				ceil(time_s / 4));
		add_row(study, &sheet, n, runs, NULL);
	}
	finish_sheet(study, &sheet, plot, title);
}

/* The first group's losses for each of Reno's, flow for flow. The paper's model has 15 / 17. */
static double loss_ratio(const struct trace *trace)
{
	int from = tick_at(trace, trace->scenario.warmup_s);
	double lost[2] = {0};

	for (int i = 0; i < trace->flow_count; i++)
		lost[trace->flows[i].group - trace->scenario.groups] +=
			trace_sample(trace, trace->tick_count - 1, i)->retransmits -
			trace_sample(trace, from, i)->retransmits;
	return lost[0] / lost[1];
}

/* One drop-tail cell again, with one thing changed at a time, to show what decides its ratio. */
static void run_causes(struct study *study)
{
	static const struct {
		const char *name;
		const char *options;
		const char *keys; /* for both flows */
	} changes[] = {
		{"as-it-is", "--jitter 2ms", ""},
		{"no-jitter", "--jitter 0", ""},
		{"3-flows-each", "--jitter 2ms", ",count=3"},
		{"paced", "--jitter 2ms --pacing", ""},
		{"rough-jitter", "--jitter 10ms --jitter-period 10ms", ""},
	};
	static const struct contender rivals[] = {
		{"cubic9438", "cubic9438"},
		{"round_down=off", "cubic9438,round_down=off"},
		{"alpha=0.529", "cubic9438,alpha=0.529"},
		{"cubic", "cubic"},
	};
	struct table table = table_new("cell|cc|rate / reno's|losses / reno's");
	double time_s = study_time_s(study, 28, 10);

	for (int n = 0; n < LENGTH(changes); n++) {
		bool wanted = study_cell(study, false, "cause/%s", changes[n].name);

		for (int i = 0; wanted && i < LENGTH(rivals); i++) {
			struct runs runs = study_runs(
				study, &rivals[i], 2,
				"--rate 12mbit --rtt 10ms --queue 25ms %s --flow %s%s --flow reno%s "
				"--time %gs --warmup %gs --interval 100ms",
				changes[n].options, rivals[i].flow, changes[n].keys,
				changes[n].keys, time_s, ceil(time_s / 4));

			if (!runs.count)
				continue;
			table_text(&table, "%s", study->cell);
			table_text(&table, "%s", rivals[i].name);
			table_spread(&table, 2, runs_spread(&runs, ratio_to_reno));
			table_spread(&table, 2, runs_spread(&runs, loss_ratio));
		}
	}
	study_table(study, "Variations on 25ms/12mbit/10ms", &table);
}

void experiment_friendliness(struct study *study)
{
	struct tally tallies[TALLIES] = {0};
	struct plot *plot = plot_new(1);

	for (int i = 0; i < LENGTH(buffers); i++)
		run_grid(study, &buffers[i], plot, tallies);
	run_mixes(study, plot, tallies);
	run_causes(study);
	study_tally(study, &tallies[0],
		    "In the Reno-friendly cells, cubic9438 gets 0.8 to 1.25 of Reno's rate");
	study_tally(study, &tallies[1], "The same for the kernel's CUBIC");
	study_tally(study, &tallies[NO_LESS_FRIENDLY],
		    "In the converged cells, cubic9438's ratio is at most 1.1 of the kernel's");
	study_plot(study, "friendliness", plot);
}
