// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "trial_print.h"
#include "output/table.h"
#include "trials/trial_summary.h"

#include <math.h>
#include <string.h>

static void number_cell(FILE *row, int decimals, double value)
{
	if (isnan(value))
		fputs("\t-", row);
	else
		fprintf(row, "\t%.*f", decimals, value);
}

static void gain_cells(FILE *row, size_t arm, const struct trial_gain *gain)
{
	if (!arm)
		fputs("\tbaseline\t-\n", row);
	else
		fprintf(row, "\t%s\t%s\n",
			isnan(gain->ratio) ? "-" : gain_percent(gain->ratio).text,
			gain_interval(gain).text);
}

/* Each gain is the ratio of the speeds beside it. */
static void speed_row(FILE *rows, const char *name, const char *kind, struct trial_mean speed)
{
	fprintf(rows, "%s\t%s\t%.0f", name, kind, speed.count);
	number_cell(rows, 2, exp(speed.value) * 8 / 1e6);
}

static void speed_rows(FILE *rows, const struct trial_report *report, size_t index)
{
	const struct arm_gains *gains = &report->verdict.arms[index];

	speed_row(rows, report->arms[index].name, "transfer", gains->transfer);
	gain_cells(rows, index, &gains->over[0]);
	speed_row(rows, report->arms[index].name, "byte", gains->byte);
	gain_cells(rows, index, &gains->by_byte);
}

static void cost_rows(FILE *rows, const struct trial_report *report, size_t index)
{
	const struct trial_figures *all = &report->arms[index].all;

	fprintf(rows, "%s\t%llu\t%llu", report->arms[index].name, report->arms[index].connections,
		report->arms[index].open);
	number_cell(rows, 1, all->bytes / 1e6);
	number_cell(rows, 0, all->mean_us[TRIAL_BUSY] / 1000);
	number_cell(rows, 0, all->p95_us[TRIAL_BUSY] / 1000);
	number_cell(rows, 1, all->mean_us[TRIAL_RTT] / 1000);
	number_cell(rows, 1, all->mean_us[TRIAL_QUEUE] / 1000);
	number_cell(rows, 2, 100 * all->retransmitted_share);
	fprintf(rows, "\t%llu\n", report->trial->tallies[index].unfinished);
}

static void size_rows(FILE *rows, const struct trial_report *report, size_t index)
{
	const struct arm_report *arm = &report->arms[index];

	for (int size = 0; size < TRIAL_SIZES; size++) {
		if (!arm->sizes[size].measured)
			continue;
		fprintf(rows, "%s\t%s\t%llu", arm->name, trial_size_words[size],
			arm->sizes[size].measured);
		number_cell(rows, 0, arm->sizes[size].mean_us[TRIAL_BUSY] / 1000);
		number_cell(rows, 2, arm->sizes[size].bytes_per_s * 8 / 1e6);
		gain_cells(rows, index, &report->verdict.arms[index].by_size[size]);
	}
}

static const struct {
	const char *headings, *ranking;
	void (*print)(FILE *rows, const struct trial_report *report, size_t index);
} tables[] = {
	{"ARM\t>ENDED\t>OPEN\t>MB\t>TIME(ms)\t>P95(ms)\t>RTT(ms)\t>QUEUE(ms)\t>RETRANS(%)\t"
	 ">UNFINISHED",
	 "ARM ENDED OPEN MB RETRANS QUEUE TIME RTT P95 UNFINISHED", cost_rows},
	{"ARM\tTYPICAL\t>COUNT\t>MBIT/S\t>GAIN\tINTERVAL", "ARM TYPICAL GAIN INTERVAL MBIT/S COUNT",
	 speed_rows},
	{"ARM\tSIZE\t>COUNT\t>TIME(ms)\t>MBIT/S\t>GAIN\tINTERVAL",
	 "ARM SIZE GAIN INTERVAL COUNT MBIT/S TIME", size_rows},
};

static void print_heading(const struct trial *trial, int width)
{
	const struct rule_entry *entry = &trial->entry;
	__u64 age_s = trial->ended && trial->duration_s ? trial->duration_s : trial->age_s;
	int unit_s = age_s < 120 ? 1 : age_s < 7200 ? 60 : 3600;
	char text[sizeof(struct selector_text) + 160], hosts[40] = "", share[40] = "";

	if (trial->hosts > 1)
		snprintf(hosts, sizeof(hosts), " on %zu hosts", trial->hosts);
	if (entry->share < TRIAL_SHARE_ALL)
		snprintf(share, sizeof(share), " (a share of %g%%)",
			 100.0 * entry->share / TRIAL_SHARE_ALL);
	snprintf(text, sizeof(text), "Trial %s%s, for %llu %s, on %s%s", entry->trial, hosts,
		 age_s / unit_s,
		 unit_s == 1    ? "s"
		 : unit_s == 60 ? "min"
				: "h",
		 selector_words(&entry->selector).text, share);
	print_wrapped(text, 0, width);
	putchar('\n');
}

int trial_print(const struct trial_report *report, int width, struct failure *failure)
{
	struct trial_summary summary = trial_summary(report);
	char *rest = summary.text;
	__u64 measured = 0;

	print_heading(report->trial, width);
	while (rest)
		print_wrapped(strsep(&rest, "\n"), 0, width);
	for (size_t index = 0; index < report->arm_count; index++)
		measured += report->arms[index].all.measured;
	for (size_t i = 0; i < (measured ? sizeof(tables) / sizeof(*tables) : 1); i++) {
		struct table table;

		if (table_open(&table, tables[i].headings, failure))
			return -1;
		table.ranking = tables[i].ranking;
		table.width = width;
		for (size_t index = 0; index < report->arm_count; index++)
			tables[i].print(table.rows, report, index);
		putchar('\n');
		if (table_print(&table, failure))
			return -1;
	}
	return 0;
}
