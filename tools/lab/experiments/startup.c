// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Start-up: how long a transfer takes with each slow start, and what it loses on the way. */
#include <math.h>
#include <stdlib.h>

#include "experiments.h"

enum {
	OURS,
	KERNEL,
	RENO,
};

static const struct contender contenders[] = {
	[OURS] = {"fullpipe", "cubic9438,slow_start=fullpipe"},
	[KERNEL] = {"cubic", "cubic"},
	[RENO] = {"reno", "reno"},
	{"hystart++", "cubic9438,slow_start=hystart++"},
	{"hystart", "cubic9438,slow_start=hystart"},
	{"limited", "cubic9438,slow_start=limited"},
};
#define CONTENDERS LENGTH(contenders)
#define COLUMNS    "fullpipe|cubic|reno|hystart++|hystart|limited"

enum condition {
	JITTER = 1,
	PACING = 2,
	STRETCH = 4,
	COMPETITOR = 8,
};

struct cell {
	int mbit;
	int rtt_ms;
	double bdps;
	int kilobytes;
	int conditions;
	int jitter_ms;
};

#define MIN_QUEUE_PACKETS 8
/* A transfer of this size takes seven rounds of slow start. */
#define LONG_KILOBYTES 1000

struct half {
	const char *name;
	const char *title;
	struct table times;
	struct table retransmits;
	struct table joins;
	struct tally no_slower;
	struct tally few_losses;
	struct tally share_as_soon;
	struct values jitter_speedups;
	double clean_retransmits[CONTENDERS];
	struct values speedups[CONTENDERS];
};

/*
 * Picks one of `choices` for the nth cell. Multiples of the roots of different primes fill each
 * range evenly and independently of one another, so no cell was chosen by hand.
 */
static int pick(int nth, int prime, int choices)
{
	return (int)(fmod((nth + 1) * sqrt(prime), 1) * choices);
}
#define PICK(nth, prime, array) ((array)[pick(nth, prime, LENGTH(array))])

static const int conditions[] = {
	0, JITTER, PACING, STRETCH, COMPETITOR, JITTER | PACING, 0, JITTER, JITTER | STRETCH,
};
#define GENERATED_CELLS (4 * LENGTH(conditions))
#define JOINING_CELLS   8

/* The paths on which the fault of each older start-up was first seen, and a satellite's. */
static const struct cell fixed_cells[] = {
	{100, 50, 1, 10000, 0, 0},
	{100, 50, 1, 10000, JITTER, 20},
	{400, 100, 1, 30000, JITTER, 30},
	{50, 600, 1, 50000, 0, 0},
};

static struct cell generated_cell(int nth)
{
	static const int rates[] = {10, 20, 50, 100, 200, 400};
	static const int rtts[] = {5, 10, 20, 50, 100, 200, 300};
	static const double queues[] = {0.25, 0.5, 1, 2, 4};
	static const int sizes[] = {100, 300, 1000, 3000, 10000, 30000, 50000};
	struct cell cell = {PICK(nth, 2, rates),
			    PICK(nth, 3, rtts),
			    PICK(nth, 5, queues),
			    PICK(nth, 7, sizes),
			    conditions[nth % LENGTH(conditions)],
			    20};

	/* After four seconds at the full rate, a transfer says no more about its start. */
	if (cell.kilobytes > 500 * cell.mbit)
		cell.kilobytes = 500 * cell.mbit;
	/* A competitor fills the path from long before, which is costly to emulate. */
	if (cell.conditions & COMPETITOR) {
		cell.mbit = cell.mbit < 20 ? cell.mbit : 20;
		cell.kilobytes = cell.kilobytes < 3000 ? cell.kilobytes : 3000;
	}
	return cell;
}

/* Each half gets every RTT and every queue once, in pairs that the other half does not have. */
static struct cell joining_cell(int nth)
{
	static const int rates[] = {10, 20};
	static const int rtts[] = {10, 20, 50, 100};
	static const double queues[] = {0.5, 1, 2, 4};
	int row = nth / 2, half = nth % 2;

	return (struct cell){.mbit = rates[(row + half) % LENGTH(rates)],
			     .rtt_ms = rtts[row],
			     .bdps = queues[(row + 1 + 2 * half) % LENGTH(queues)]};
}

static char *path_options(const struct cell *cell)
{
	double packets = cell->bdps * cell->mbit * cell->rtt_ms * 1e3 / 8 / FRAME_BYTES;

	return lab_format("--rate %dmbit --rtt %dms --queue %.0f --jitter %dms%s%s%s", cell->mbit,
			  cell->rtt_ms, fmax(packets, MIN_QUEUE_PACKETS),
			  cell->conditions & JITTER ? cell->jitter_ms : 0,
			  cell->conditions & PACING ? " --pacing" : "",
			  cell->conditions & STRETCH ? " --stretch-acks 8" : "",
			  cell->conditions & COMPETITOR ? " --flow cubic" : "");
}

/* The flow under test is the last. One that never gets there counts as taking the whole run. */
static double or_whole_run(const struct trace *trace, double time_s)
{
	return isnan(time_s) ? trace_end_s(trace) - trace->flows[trace->flow_count - 1].start_s
			     : time_s;
}

static double completion_s(const struct trace *trace)
{
	return or_whole_run(trace, trace->transfer_count ? trace->transfers[0].duration_s : NAN);
}

static double share_s(const struct trace *trace)
{
	return or_whole_run(trace, time_to_share_s(trace, trace->flow_count - 1));
}

static double retransmits(const struct trace *trace)
{
	return analyze_flow(trace, trace->flow_count - 1, 0).retransmits;
}

/* Over the seeds that both have, because a seed fixes the jitter. */
static double speed_ratio(struct runs runs, struct runs baseline)
{
	runs.count = baseline.count = runs.count < baseline.count ? runs.count : baseline.count;
	return runs_spread(&baseline, completion_s).mean / runs_spread(&runs, completion_s).mean;
}

static void judge_transfer(struct study *study, struct half *half, const struct cell *cell,
			   const struct spread *times, const struct spread *losses)
{
	double slowdown = times[OURS].mean / times[KERNEL].mean;
	bool clean = !(cell->conditions & (JITTER | COMPETITOR)) && cell->bdps >= 1;

	tally_add(&half->no_slower, study, slowdown <= 1.05, slowdown);
	if (cell->conditions & JITTER && cell->kilobytes >= LONG_KILOBYTES)
		values_add(&half->jitter_speedups, 1 / slowdown);
	for (int i = 0; clean && i < CONTENDERS; i++)
		half->clean_retransmits[i] += losses[i].mean;
	if (clean && !isnan(losses[RENO].mean))
		tally_add(&half->few_losses, study, losses[OURS].mean <= losses[RENO].mean / 10,
			  losses[OURS].mean / fmax(losses[RENO].mean, 1));
}

static void run_transfer(struct study *study, struct half *half, struct cell cell, bool in_quick)
{
	bool noisy = cell.conditions & (JITTER | COMPETITOR), megabytes = cell.kilobytes >= 1000;
	struct spread times[CONTENDERS], losses[CONTENDERS];
	struct runs runs[CONTENDERS];
	int found = 0;
	char *path;

	if (!study_cell(study, in_quick, "%s/%dmbit/%dms/%gbdp/%d%cB%s%s%s%s", half->name,
			cell.mbit, cell.rtt_ms, cell.bdps, cell.kilobytes / (megabytes ? 1000 : 1),
			megabytes ? 'M' : 'K', cell.conditions & JITTER ? "/jitter" : "",
			cell.conditions & PACING ? "/fq" : "",
			cell.conditions & STRETCH ? "/stretch" : "",
			cell.conditions & COMPETITOR ? "/busy" : ""))
		return;
	path = path_options(&cell);
	for (int i = 0; i < CONTENDERS; i++) {
		runs[i] = study_runs(
			study, &contenders[i], noisy && i <= RENO ? 3 : 1,
			"%s --flow %s,size=%dKB%s --time 150s --until-done --interval 200ms", path,
			contenders[i].flow, study->quick ? cell.kilobytes / 5 : cell.kilobytes,
			cell.conditions & COMPETITOR ? ",start=4s,spread=2s" : "");

		times[i] = runs_spread(&runs[i], completion_s);
		losses[i] = runs_spread(&runs[i], retransmits);
		found += runs[i].count;
	}
	free(path);
	if (!found)
		return;
	table_text(&half->times, "%s", study->cell);
	table_text(&half->retransmits, "%s", study->cell);
	table_number(&half->times, 2, times[OURS].mean / times[KERNEL].mean);
	for (int i = 0; i < CONTENDERS; i++) {
		if (i <= KERNEL)
			table_spread(&half->times, times[KERNEL].mean < 1 ? 3 : 2, times[i]);
		else
			table_number(&half->times, times[KERNEL].mean < 1 ? 3 : 2, times[i].mean);
		table_number(&half->retransmits, 0, losses[i].mean);
		values_add(&half->speedups[i], speed_ratio(runs[i], runs[KERNEL]));
	}
	judge_transfer(study, half, &cell, times, losses);
}

static void run_join(struct study *study, struct half *half, struct cell cell)
{
	struct spread times[CONTENDERS];
	int found = 0;
	char *path;

	if (!study_cell(study, false, "%s/%dmbit/%dms/%gbdp/join", half->name, cell.mbit,
			cell.rtt_ms, cell.bdps))
		return;
	path = path_options(&cell);
	for (int i = 0; i < CONTENDERS; i++) {
		struct runs runs = study_runs(study, &contenders[i], i <= KERNEL ? 4 : 1,
					      "%s --flow cubic --flow %s,start=4s,spread=3s "
					      "--time 60s --until-share --interval 100ms",
					      path, contenders[i].flow);

		times[i] = runs_spread(&runs, share_s);
		found += runs.count;
	}
	free(path);
	if (!found)
		return;
	table_text(&half->joins, "%s", study->cell);
	for (int i = 0; i < CONTENDERS; i++)
		table_spread(&half->joins, 1, times[i]);
	tally_add(&half->share_as_soon, study, times[OURS].mean <= times[KERNEL].mean,
		  times[OURS].mean / times[KERNEL].mean);
}

static void report_overall(struct study *study, struct half *half, struct plot *plot)
{
	struct table table = table_new("controller|speed over cubic's, geometric mean|worst cell|"
				       "retransmits on clean paths");

	plot_panel(plot, half->title, "cells, from the worst to the best",
		   "speed over the kernel's CUBIC");
	plot_set(plot, "logscale y 2");
	for (int i = 0; i < CONTENDERS; i++) {
		struct values *speedups = &half->speedups[i];

		if (!speedups->count)
			continue;
		table_text(&table, "%s", contenders[i].name);
		table_number(&table, 2, values_geometric_mean(speedups));
		table_number(&table, 2, values_percentile(speedups, 0));
		table_number(&table, 0, half->few_losses.cells ? half->clean_retransmits[i] : NAN);
		plot_series(plot, contenders[i].name, i == KERNEL ? PLOT_DASHED : PLOT_LINE, i);
		for (int rank = 0; rank < speedups->count; rank++)
			plot_point(plot, rank + 1, speedups->items[rank]);
		values_free(speedups);
	}
	study_table(study, "Over these cells", &table);
}

static void run_half(struct study *study, struct plot *plot, bool held_out)
{
	struct half half = {
		.name = held_out ? "held" : "dev",
		.title = held_out ? "Held-out half" : "Development half",
		.times = table_new("cell|fullpipe / cubic|" COLUMNS),
		.retransmits = table_new("cell|" COLUMNS),
		.joins = table_new("cell|" COLUMNS),
	};
	double speedup;

	for (int i = 0; i < LENGTH(fixed_cells); i++)
		if (held_out == (i == LENGTH(fixed_cells) - 1))
			run_transfer(study, &half, fixed_cells[i], i == 1);
	/* The halves take turns, a whole round of the conditions at a time. */
	for (int i = 0; i < GENERATED_CELLS; i++)
		if (held_out == i / LENGTH(conditions) % 2)
			run_transfer(study, &half, generated_cell(i), false);
	for (int i = held_out; i < JOINING_CELLS; i += 2)
		run_join(study, &half, joining_cell(i));

	study_table(study,
		    held_out ? "Held-out half: completion time in seconds"
			     : "Development half: completion time in seconds",
		    &half.times);
	study_table(study, "Retransmits", &half.retransmits);
	study_table(study, "Seconds until a joining flow has 80% of its share", &half.joins);
	report_overall(study, &half, plot);
	study_tally(study, &half.no_slower,
		    "fullpipe is at most 5% slower than the kernel's CUBIC");
	speedup = values_geometric_mean(&half.jitter_speedups);
	if (!isnan(speedup))
		study_target(
			study, speedup >= 1.5,
			"fullpipe is at least 1.5 times as fast over the jittery cells of 1 MB "
			"or more. The geometric mean of %d is %.2f.",
			half.jitter_speedups.count, speedup);
	study_tally(study, &half.few_losses,
		    "On a clean path with a queue of one BDP or more, fullpipe has at most a tenth "
		    "of Reno's retransmits");
	study_tally(study, &half.share_as_soon,
		    "A joining flow has its share no later than with the kernel's CUBIC");
	values_free(&half.jitter_speedups);
}

void experiment_startup(struct study *study)
{
	struct plot *plot = plot_new(2);

	run_half(study, plot, false);
	run_half(study, plot, true);
	study_plot(study, "startup", plot);
}
