// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "scores.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json_add.h"
#include "experiments.h"

struct scored_case *scores_add(struct scores *scores, int number)
{
	struct scored_case *one;

	scores->cases = lab_append(scores->cases, scores->count, sizeof(*one));
	one = &scores->cases[scores->count++];
	*one = (struct scored_case){.number = number};
	for (int i = 0; i < MAX_RIVALS; i++)
		one->scores[i] = (struct score){NAN, NAN, NAN};
	return one;
}

static bool is_of(const struct scored_case *one, const char *kind)
{
	for (int i = 0; i < LENGTH(one->kinds) && one->kinds[i]; i++)
		if (!strcmp(one->kinds[i], kind))
			return true;
	return false;
}

static struct estimate speed(const struct scores *scores, const char *kind, int rival, int base)
{
	struct values ratios = {0};
	struct estimate estimate;

	for (const struct scored_case *one = scores->cases; one < scores->cases + scores->count;
	     one++)
		if (is_of(one, kind))
			values_add(&ratios, one->scores[base].wait_s / one->scores[rival].wait_s);
	estimate = values_geometric_estimate(&ratios);
	values_free(&ratios);
	return estimate;
}

struct totals {
	int cases;
	double retransmits;
	double queue_ms; /* the mean */
};

static struct totals add_up(const struct scores *scores, const char *kind, int rival)
{
	struct totals totals = {0};

	for (const struct scored_case *one = scores->cases; one < scores->cases + scores->count;
	     one++) {
		if (!is_of(one, kind) || isnan(one->scores[rival].wait_s))
			continue;
		totals.cases++;
		totals.retransmits += one->scores[rival].retransmits;
		totals.queue_ms += one->scores[rival].queue_ms;
	}
	totals.queue_ms /= totals.cases;
	return totals;
}

static int cases_of(const struct scores *scores, const char *kind)
{
	int count = 0;

	for (int i = 0; i < scores->count; i++)
		count += is_of(&scores->cases[i], kind);
	return count;
}

/* Everyone is compared with the kernel's CUBIC, and our variants with the rest too. */
static bool is_compared(const struct rivals *rivals, int rival, int base)
{
	return rivals->wanted[rival] && rivals->wanted[base] && rival != base &&
	       base != rivals->again && (base == rivals->kernel || rival < rivals->kernel) &&
	       (base >= rivals->kernel || !base);
}

static void report_speeds(struct study *study, const struct scores *scores, const char *subject,
			  bool over_kernel)
{
	char *title = lab_format("%s: speed over %s, as a geometric mean with its 95%% interval",
				 subject, over_kernel ? "the kernel's CUBIC" : "the others");
	const struct rivals *rivals = &scores->rivals;
	struct table table = table_new("kind|cases");
	int pairs[MAX_RIVALS * MAX_RIVALS][2], count = 0;

	for (int base = 0; base < rivals->count; base++) {
		for (int i = 0; i < rivals->count; i++) {
			if (!is_compared(rivals, i, base) ||
			    (base == rivals->kernel) != over_kernel)
				continue;
			table_heading(&table, "%s%s%s", rivals->items[i].name,
				      over_kernel ? "" : " over ",
				      over_kernel ? "" : rivals->items[base].name);
			pairs[count][0] = i;
			pairs[count++][1] = base;
		}
	}
	for (const char *const *kind = scores->kinds; *kind && count; kind++) {
		if (!cases_of(scores, *kind))
			continue;
		table_text(&table, "%s", *kind);
		table_number(&table, 0, cases_of(scores, *kind));
		for (int i = 0; i < count; i++)
			table_estimate(&table, 2, speed(scores, *kind, pairs[i][0], pairs[i][1]));
	}
	study_table(study, title, &table);
	free(title);
}

static void summarize(struct study *study, const struct scores *scores, const char *kind, int rival,
		      struct totals totals)
{
	const struct rivals *rivals = &scores->rivals;
	struct json_object *object = study_summary(study, kind, &rivals->items[rival]);

	json_add_number(object, "cases", totals.cases);
	json_add_estimate(object, "over_kernel", speed(scores, kind, rival, rivals->kernel));
	json_add_estimate(object, "over_tuned", speed(scores, kind, rival, rivals->tuned));
	json_add_estimate(object, "over_bbr", speed(scores, kind, rival, rivals->bbr));
	json_add_estimate(object, "over_first", speed(scores, kind, rival, 0));
	json_add_number(object, "retransmits", totals.retransmits);
	json_add_number(object, "queue_delay_ms", totals.queue_ms);
}

static void report_costs(struct study *study, const struct scores *scores, const char *subject)
{
	char *title = lab_format(
		"%s: segments retransmitted, and a packet's mean wait in the queue", subject);
	const struct rivals *rivals = &scores->rivals;
	struct table table = table_new("kind");

	for (int i = 0; i < rivals->count; i++)
		if (rivals->wanted[i])
			table_heading(&table, "%s", rivals->items[i].name);
	for (const char *const *kind = scores->kinds; *kind; kind++) {
		if (!cases_of(scores, *kind))
			continue;
		table_text(&table, "%s", *kind);
		for (int i = 0; i < rivals->count; i++) {
			struct totals totals = add_up(scores, *kind, i);

			if (totals.cases) {
				table_text(&table, "%.0f; %.1f ms", totals.retransmits,
					   totals.queue_ms);
				summarize(study, scores, *kind, i, totals);
			} else if (rivals->wanted[i]) {
				table_text(&table, "-");
			}
		}
	}
	study_table(study, title, &table);
	free(title);
}

void scores_report(struct study *study, const struct scores *scores, const char *subject)
{
	if (study->planning)
		return;
	report_speeds(study, scores, subject, true);
	report_speeds(study, scores, subject, false);
	report_costs(study, scores, subject);
}

void scores_plot(struct study *study, const struct scores *scores)
{
	const struct rivals *rivals = &scores->rivals;
	struct plot *plot = plot_new(1);
	int kinds = 0;

	plot_set_height(plot, 420);
	plot_panel(plot, "Random transfers, with 95% intervals", "",
		   "speed over the kernel's CUBIC");
	plot_set(plot, "xtics rotate by 40 right ('' 0)");
	for (; scores->kinds[kinds]; kinds++)
		plot_set(plot, "xtics add ('%s' %d)", scores->kinds[kinds], kinds);
	plot_set(plot, "xrange [-0.7:%g]", kinds - 0.3);
	plot_set(plot, "key above");
	plot_set(plot, "arrow from graph 0, first 1 to graph 1, first 1 nohead");
	for (int i = 0; i < rivals->count; i++) {
		if (!is_compared(rivals, i, rivals->kernel))
			continue;
		plot_series(plot, rivals->items[i].name, PLOT_RANGES, i);
		for (int n = 0; n < kinds; n++) {
			struct estimate over = speed(scores, scores->kinds[n], i, rivals->kernel);

			plot_range(plot, n + 0.6 * i / rivals->count - 0.25, over.value,
				   fmin(over.low, over.value), fmax(over.high, over.value));
		}
	}
	study_plot(study, study->name, plot);
}
