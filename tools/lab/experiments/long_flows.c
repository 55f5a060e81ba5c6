// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Flows that last: on lossy, deep and shared links, and beside transfers that come and go. */
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/json_add.h"
#include "experiments.h"
#include "long_figures.h"

#define USUAL_SEEDS  3
#define MAX_MEASURES 3

enum base {
	ITSELF,
	OVER_KERNEL,
	OVER_TUNED,
	OVER_BBR
};

struct measure {
	const char *title, *key;
	enum long_figure figure;
	enum base base;
};

static const struct measure
	rate = {"rate over the kernel's", "rate_over_kernel", OWN_MBIT, OVER_KERNEL},
	bbr_rate = {"rate over BBR's", "rate_over_bbr", OWN_MBIT, OVER_BBR},
	left = {"rate left, over the kernel's", "rate_left_ratio", THEIR_MBIT, OVER_KERNEL},
	tuned_left = {"rate left, over tuned's", "rate_left_over_tuned", THEIR_MBIT, OVER_TUNED},
	queue = {"mean queue, ms", "mean_queue_ms", QUEUE_MS, ITSELF},
	bbr_queue = {"queue over BBR's", "queue_over_bbr", QUEUE_MS, OVER_BBR},
	p99 = {"P99 queue over the kernel's", "p99_delay_ratio", QUEUE_P99_MS, OVER_KERNEL},
	resent = {"retransmits over the kernel's", "retransmits_ratio", RETRANSMITS, OVER_KERNEL},
	jain = {"Jain's index", "jain_index", JAIN, ITSELF};

static const struct group_kind {
	const char *name, *title;
	const struct measure *measures[MAX_MEASURES];
} kinds[LONG_GROUPS] = {
	{"lossy", "Random loss", {&bbr_rate}},
	{"jittery", "Random loss with jitter and bunches", {&bbr_rate}},
	{"deep", "Deep queues", {&queue, &rate}},
	{"cellular", "Cellular links", {&bbr_queue, &rate}},
	{"shared", "Beside as many flows of the kernel's CUBIC", {&left, &rate}},
	{"aqm", "The same under CoDel and PIE", {&left, &rate}},
	{"ecn", "Under CoDel that marks", {&left, &rate}},
	{"latecomer", "Flows of one kind, the last of which comes late", {&jain}},
	{"policer", "Behind a policer", {&resent, &rate}},
	{"web",
	 "Transfers to one peer offer a fifth of the link, beside established flows",
	 {&tuned_left, &left, &p99}},
	{"new-peers", "The same, each to another peer", {&tuned_left, &left, &p99}},
	{"traps", "What might mislead a sender", {&left, &rate}},
};

/* A measure of one contender over a group's cells. */
struct overall {
	struct values values;
	double worst;
	char worst_cell[64];
};

struct group_report {
	const struct group_kind *kind;
	struct rivals rivals;
	struct table table;
	struct overall overall[MAX_RIVALS][MAX_MEASURES];
};

static const struct long_outcome *base_of(const struct measure *measure,
					  const struct rivals *rivals,
					  const struct long_outcome *outcomes)
{
	const int bases[] = {[OVER_KERNEL] = rivals->kernel,
			     [OVER_TUNED] = rivals->tuned,
			     [OVER_BBR] = rivals->bbr};

	return measure->base == ITSELF ? NULL : &outcomes[bases[measure->base]];
}

static struct estimate estimate_of(enum long_figure figure, const struct long_outcome *own,
				   const struct long_outcome *base)
{
	struct values values = {0};
	struct estimate estimate;

	long_values(&values, figure, own, base);
	estimate = values_estimate(&values);
	values_free(&values);
	return estimate;
}

static void add_measure(struct json_object *summary, const struct measure *measure,
			struct estimate estimate)
{
	json_add_number(summary, measure->key, estimate.value);
	json_add_estimate(json_object_object_get(summary, "intervals"), measure->key, estimate);
}

static struct json_object *begin_summary(struct study *study, const char *of,
					 const struct contender *contender)
{
	struct json_object *summary = study_summary(study, of, contender);

	json_add(summary, "intervals", json_object_new_object());
	return summary;
}

static void add_row(struct study *study, struct group_report *report, const struct long_cell *cell,
		    const struct long_outcome *outcomes, int rival)
{
	static const struct {
		enum long_figure figure;
		const char *key;
	} plain[] = {{OWN_MBIT, "own_mbit"},
		     {THEIR_MBIT, "their_mbit"},
		     {QUEUE_MS, "queue_delay_ms"},
		     {RETRANSMITS, "retransmits"}};
	struct json_object *summary =
		begin_summary(study, study->cell, &report->rivals.items[rival]);
	const struct long_outcome *own = &outcomes[rival];

	table_text(&report->table, "%s", cell->name);
	table_text(&report->table, "%s", report->rivals.items[rival].name);
	for (int i = 0; i < LENGTH(plain); i++) {
		double value = estimate_of(plain[i].figure, own, NULL).value;

		table_number(&report->table, plain[i].figure != RETRANSMITS, value);
		json_add_number(summary, plain[i].key, value);
	}
	json_add_number(summary, "rate_ratio",
			estimate_of(OWN_MBIT, own, NULL).value /
				estimate_of(THEIR_MBIT, own, NULL).value);
	for (int i = 0; i < MAX_MEASURES && report->kind->measures[i]; i++) {
		const struct measure *measure = report->kind->measures[i];
		const struct long_outcome *base = base_of(measure, &report->rivals, outcomes);
		struct estimate estimate = estimate_of(measure->figure, own, base);
		struct overall *overall = &report->overall[rival][i];
		bool less_is_better = measure->figure >= QUEUE_MS && measure->figure <= RETRANSMITS;

		table_estimate(&report->table, 2, estimate);
		add_measure(summary, measure, estimate);
		if (base == own || isnan(estimate.value))
			continue;
		if (!overall->values.count || (estimate.value > overall->worst) == less_is_better) {
			overall->worst = estimate.value;
			snprintf(overall->worst_cell, sizeof(overall->worst_cell), "%s",
				 cell->name);
		}
		long_values(&overall->values, measure->figure, own, base);
	}
}

static void run_cell(struct study *study, struct group_report *report, const struct long_cell *cell)
{
	const struct rivals *rivals = &report->rivals;
	struct long_outcome *outcomes = lab_alloc(MAX_RIVALS, sizeof(*outcomes));

	study_vary_seeds(study, 0);
	for (int i = 0; i < rivals->count; i++) {
		char *options = long_cell_options(study, cell, rivals->items[i].flow);
		struct runs runs = study_runs(study, &rivals->items[i], USUAL_SEEDS, "%s", options);

		long_outcome(&outcomes[i], cell, &runs, i == rivals->kernel);
		free(options);
	}
	for (int i = 0; i < rivals->count; i++)
		if (outcomes[i].seeds)
			add_row(study, report, cell, outcomes, i);
	free(outcomes);
}

static void summarize(struct study *study, struct group_report *report, int rival,
		      struct table *table)
{
	const struct contender *contender = &report->rivals.items[rival];
	struct json_object *summary = NULL;

	for (int i = 0; i < MAX_MEASURES; i++) {
		struct overall *overall = &report->overall[rival][i];

		if (!overall->values.count)
			continue;
		if (!summary)
			summary = begin_summary(study, report->kind->name, contender);
		add_measure(summary, report->kind->measures[i], values_estimate(&overall->values));
		table_text(table, "%s", report->kind->name);
		table_text(table, "%s", contender->name);
		table_text(table, "%s", report->kind->measures[i]->title);
		table_estimate(table, 2, values_estimate(&overall->values));
		table_number(table, 2, overall->worst);
		table_text(table, "%s", overall->worst_cell);
		values_free(&overall->values);
	}
}

static void run_group(struct study *study, enum long_group group, struct table *summary)
{
	bool transfers = group == LONG_WEB || group == LONG_NEW_PEERS;
	struct group_report report = {
		.kind = &kinds[group],
		.rivals = study_rivals(study, transfers ? WITH_TUNED : 0),
		.table = table_new("cell|cc|Mbit/s|the others'|queue, ms|retransmits"),
	};
	struct long_cell cell;

	for (int i = 0; i < MAX_MEASURES && report.kind->measures[i]; i++)
		table_heading(&report.table, "%s", report.kind->measures[i]->title);
	for (int i = 0; long_cell(study, group, i, &cell); i++)
		if (study_cell(study, !i && (group == LONG_AQM || group == LONG_WEB), "%s/%s",
			       report.kind->name, cell.name))
			run_cell(study, &report, &cell);
	study_table(study, report.kind->title, &report.table);
	for (int i = 0; i < report.rivals.count; i++)
		summarize(study, &report, i, summary);
}

void experiment_long_flows(struct study *study)
{
	struct table summary = table_new("group|cc|figure|mean|worst cell|which is");

	/* This spares the cells with CoDel and PIE a guest. */
	if (study->batch.emulator == EMULATOR_ANY && !study->batch.vm && !geteuid())
		study->batch.emulator = EMULATOR_WIRE;
	study->has_intervals = true;
	for (int group = 0; group < LONG_GROUPS; group++)
		run_group(study, group, &summary);
	study_table(study, "Each group, with 95% intervals", &summary);
}
