// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* How long clients wait with each controller, on the listed cases and on random ones. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../measure/waits.h"
#include "base/json_add.h"
#include "experiments.h"
#include "random_cases.h"

/* A contender over the cases of one set. The first three count those that the kernel's has too. */
struct score {
	struct values speeds;
	double retransmits;
	double kernel_retransmits;
	struct values over_limit;
	double slowest;
	char slowest_case[128];
};

struct outcome {
	struct spread wait_s;
	double retransmits;
};

struct set {
	const char *name;
	struct rivals rivals;
	struct score scores[MAX_RIVALS];
	struct table table;
	struct plot *plot;
	double (*speeds)[MAX_RIVALS + 1]; /* for each case: the contenders', then the limit's */
	int cases;
};

static void add_score(struct score *score, const char *cell, struct outcome own,
		      struct outcome kernel, double limit_s)
{
	double speed = kernel.wait_s.mean / own.wait_s.mean;

	values_add(&score->over_limit, own.wait_s.mean / limit_s);
	if (isnan(speed))
		return;
	if (!score->speeds.count || speed < score->slowest) {
		score->slowest = speed;
		snprintf(score->slowest_case, sizeof(score->slowest_case), "%s", cell);
	}
	values_add(&score->speeds, speed);
	score->retransmits += own.retransmits;
	score->kernel_retransmits += kernel.retransmits;
}

static void add_row(struct study *study, struct set *set, const char *name,
		    const struct outcome *outcomes, double limit_s)
{
	struct outcome kernel = outcomes[set->rivals.kernel];
	double *speeds;

	set->speeds = lab_append(set->speeds, set->cases, sizeof(*set->speeds));
	speeds = set->speeds[set->cases];
	speeds[MAX_RIVALS] = kernel.wait_s.mean / limit_s;
	plot_set(set->plot, "xtics add ('%s' %d)", name, set->cases++);
	table_text(&set->table, "%s", name);
	table_number(&set->table, 2, limit_s);
	for (int i = 0; i < set->rivals.count; i++) {
		double mean_s = outcomes[i].wait_s.mean;

		speeds[i] = kernel.wait_s.mean / mean_s;
		add_score(&set->scores[i], study->cell, outcomes[i], kernel, limit_s);
		if (!set->rivals.wanted[i])
			continue;
		if (isnan(mean_s))
			table_text(&set->table, "-");
		else
			table_text(&set->table, "%.2f (%.0f) %.1fx", mean_s,
				   outcomes[i].retransmits, mean_s / limit_s);
		if (i != set->rivals.kernel && set->rivals.wanted[set->rivals.kernel])
			table_number(&set->table, 2, speeds[i]);
	}
}

static void run_case(struct study *study, struct set *set, const struct transfer_case *one,
		     bool quick)
{
	struct outcome outcomes[MAX_RIVALS] = {0};
	double limit_s = NAN;

	if (!study_cell(study, quick, "%s/%s", set->name, one->name))
		return;
	for (int i = 0; i < set->rivals.count; i++) {
		const struct contender *rival = &set->rivals.items[i];
		struct runs runs = case_runs(study, one, rival, 1);

		outcomes[i] = (struct outcome){runs_spread(&runs, case_wait_s),
					       runs_spread(&runs, reply_retransmits).mean};
		if (runs.count)
			limit_s = scenario_least_wait_s(&runs.traces[0]->scenario);
	}
	if (!isnan(limit_s))
		add_row(study, set, one->name, outcomes, limit_s);
}

static void summarize(struct study *study, const struct set *set, struct table *table)
{
	for (int i = 0; i < set->rivals.count; i++) {
		const struct score *score = &set->scores[i];
		double speed = values_geometric_mean(&score->speeds);
		double slowest = score->speeds.count ? score->slowest : NAN;
		double retransmits = score->retransmits / score->kernel_retransmits;
		struct json_object *object;

		if (!score->over_limit.count)
			continue;
		table_text(table, "%s", set->name);
		table_text(table, "%s", set->rivals.items[i].name);
		table_number(table, 0, score->over_limit.count);
		table_number(table, 3, speed);
		table_number(table, 2, slowest);
		table_text(table, "%s",
			   slowest != 1 && score->speeds.count
				   ? strchr(score->slowest_case, '/') + 1
				   : "-");
		table_number(table, 0, score->speeds.count ? score->retransmits : NAN);
		table_number(table, 2, retransmits);
		table_number(table, 2, values_geometric_mean(&score->over_limit));
		object = study_summary(study, set->name, &set->rivals.items[i]);
		json_add_number(object, "cases", score->over_limit.count);
		json_add_number(object, "speed", speed);
		json_add_number(object, "slowest", slowest);
		json_add_string(object, "slowest_case", score->slowest_case);
		json_add_number(object, "retransmits_ratio", retransmits);
		json_add_number(object, "over_limit", values_geometric_mean(&score->over_limit));
	}
}

static void begin_set(struct study *study, struct set *set, const char *name, struct plot *plot)
{
	*set = (struct set){.name = name, .rivals = study_rivals(study, 0), .plot = plot};
	set->table = table_new("case|limit, s");
	for (int i = 0; i < set->rivals.count; i++) {
		if (!set->rivals.wanted[i])
			continue;
		table_heading(&set->table, "%s", set->rivals.items[i].name);
		if (i != set->rivals.kernel && set->rivals.wanted[set->rivals.kernel])
			table_heading(&set->table, "%s: speed", set->rivals.items[i].name);
	}
	plot_panel(plot, *name == 'l' ? "The listed cases" : "The random cases", "",
		   "speed over the kernel's CUBIC");
	plot_set(plot, "xtics rotate by 40 right font ',9' ('' 0)");
	plot_set(plot, "logscale y");
	plot_set(plot, "ytics (0.25, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20)");
	plot_set(plot, "key above");
	plot_set(plot, "bmargin 8");
	plot_set(plot, "lmargin 14");
	plot_set(plot, "arrow from graph 0, first 1 to graph 1, first 1 nohead");
}

static void finish_set(struct study *study, struct set *set, struct table *summary)
{
	char *title = lab_format(
		"The %s cases: seconds waited (segments retransmitted), that time over the limit, and speed over the kernel's CUBIC",
		*set->name == 'l' ? "listed" : "random");
	double low = 0.7, high = 2;
	int shown = 0;

	for (int n = 0; n < set->cases; n++) {
		high = fmax(high, set->speeds[n][MAX_RIVALS]);
		for (int i = 0; i < set->rivals.count; i++) {
			low = fmin(low, set->speeds[n][i]);
			high = fmax(high, set->speeds[n][i]);
		}
	}
	plot_set(set->plot, "yrange [%g:%g]", low / 1.1, high * 1.1);
	plot_set(set->plot, "xrange [-0.7:%g]", set->cases - 0.3);
	for (int i = 0; i < set->rivals.count; i++) {
		double width = 0.7 / (set->rivals.count - 1), shift = width * (shown + 0.5) - 0.35;

		if (i == set->rivals.kernel)
			continue;
		plot_series(set->plot, set->rivals.items[i].name, PLOT_BARS, shown++);
		for (int n = 0; n < set->cases; n++)
			plot_bar(set->plot, n + shift, width, 1, set->speeds[n][i]);
	}
	plot_series(set->plot, "the path's limit", PLOT_MARKS, -1);
	for (int n = 0; n < set->cases; n++)
		plot_point(set->plot, n, set->speeds[n][MAX_RIVALS]);
	study_table(study, title, &set->table);
	summarize(study, set, summary);
	for (int i = 0; i < set->rivals.count; i++) {
		values_free(&set->scores[i].speeds);
		values_free(&set->scores[i].over_limit);
	}
	free(set->speeds);
	free(title);
}

void experiment_listed(struct study *study)
{
	struct table summary = table_new(
		"set|cc|cases|speed|slowest|in|retransmits|over the kernel's|time over the limit");
	struct plot *plot = plot_new(1);
	struct set set;

	plot_set_height(plot, 480);
	begin_set(study, &set, "listed", plot);
	for (int i = 0; i < LISTED_CASES; i++) {
		struct transfer_case one = case_listed(i);

		run_case(study, &set, &one, i < 2);
	}
	finish_set(study, &set, &summary);
	/* Under the experiment's earlier name, the set has its earlier name too. */
	begin_set(study, &set, strcmp(study->name, "field") ? "random" : "drawn", plot);
	for (int i = 0; i < study->cases; i++) {
		struct transfer_case one = case_random(study, i);

		run_case(study, &set, &one, i < 1);
	}
	finish_set(study, &set, &summary);
	study_table(study, "Over all cases; speed and time are geometric means", &summary);
	study_plot(study, study->name, plot);
}
