// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "trial_print.h"
#include "output/table.h"
#include "trials/trial_summary.h"

#include <math.h>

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

static void speed_rows(FILE *rows, const struct trial_report *report, size_t index)
{
	const struct arm_report *arm = &report->arms[index];

	fprintf(rows, "%s\t%llu\t%llu", arm->name, arm->connections, arm->open);
	number_cell(rows, 1, arm->all.bytes / 1e6);
	number_cell(rows, 2, arm->all.bytes_per_s * 8 / 1e6);
	gain_cells(rows, index, &arm->over[0]);
}

static void cost_rows(FILE *rows, const struct trial_report *report, size_t index)
{
	const struct trial_figures *all = &report->arms[index].all;

	fputs(report->arms[index].name, rows);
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
		gain_cells(rows, index, &arm->size_gains[size]);
	}
}

static const struct {
	const char *headings;
	void (*print)(FILE *rows, const struct trial_report *report, size_t index);
} tables[] = {
	{"ARM\t>ENDED\t>OPEN\t>MB\t>MBIT/S\t>GAIN\tINTERVAL", speed_rows},
	{"ARM\t>TIME(ms)\t>P95(ms)\t>RTT(ms)\t>QUEUE(ms)\t>RETRANS(%)\t>UNFINISHED", cost_rows},
	{"ARM\tSIZE\t>ENDED\t>TIME(ms)\t>GAIN\tINTERVAL", size_rows},
};

static void print_heading(const struct trial *trial)
{
	const struct rule_entry *entry = &trial->entry;

	printf("Trial %s, for ", entry->trial);
	if (trial->age_s < 120)
		printf("%llu s", trial->age_s);
	else if (trial->age_s < 7200)
		printf("%llu min", trial->age_s / 60);
	else
		printf("%llu h", trial->age_s / 3600);
	printf(", on %s", selector_words(&entry->selector).text);
	if (entry->share < TRIAL_SHARE_ALL)
		printf(" (a share of %g%%)", 100.0 * entry->share / TRIAL_SHARE_ALL);
	puts("\n");
}

int trial_print(const struct trial_report *report, struct failure *failure)
{
	__u64 measured = 0;

	print_heading(report->trial);
	puts(trial_summary(report).text);
	for (size_t index = 0; index < report->arm_count; index++)
		measured += report->arms[index].all.measured;
	for (size_t i = 0; i < (measured ? sizeof(tables) / sizeof(*tables) : 1); i++) {
		struct table table;

		if (table_open(&table, tables[i].headings, failure))
			return -1;
		for (size_t index = 0; index < report->arm_count; index++)
			tables[i].print(table.rows, report, index);
		putchar('\n');
		if (table_print(&table, failure))
			return -1;
	}
	return 0;
}
