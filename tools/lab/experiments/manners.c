// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* What a controller's speed costs the kernel's CUBIC flows beside it. */
#include <math.h>

#include "experiments.h"

/* The transfers offer this share of the link, in equal parts at each size. */
#define WEB_LOAD 0.3
static const int web_sizes_kb[] = {50, 300, 1500};

struct link {
	int mbit;
	int rtt_ms;
	int queue;
};

static double group_mbit(const struct trace *trace, int group)
{
	double total = 0;

	for (int i = 0; i < trace->flow_count; i++)
		if (trace->flows[i].group == &trace->scenario.groups[group])
			total += analyze_flow(trace, i, 0).goodput_mbit;
	return total;
}

static double share_ratio(const struct trace *trace)
{
	return group_mbit(trace, 0) / group_mbit(trace, 1);
}

static void run_long_flows(struct study *study, struct plot *plot)
{
	static const struct link links[] = {{100, 10, 83}, {60, 40, 200}, {60, 40, 50}};
	struct table table = table_new("cell|cc|rate over the kernel's|utilization|drops, %");
	struct rivals rivals = study_rivals(study, 0);
	double time_s = study_time_s(study, 40, 2);
	struct spread ratios[MAX_RIVALS][LENGTH(links)];
	struct tally fair = {0};

	plot_panel(plot, "Three long flows against three of the kernel's CUBIC",
		   "Mbit/s, ms, queue", "rate over the kernel's");
	plot_set(plot, "logscale y");
	plot_set(plot, "xrange [-0.5:%g]", LENGTH(links) - 0.5);
	plot_set(plot, "xtics ('' 0)");
	for (int n = 0; n < LENGTH(links); n++) {
		const struct link *link = &links[n];
		bool wanted = study_cell(study, n == 2, "long/%dmbit/%dms/%d", link->mbit,
					 link->rtt_ms, link->queue);

		plot_set(plot, "xtics add ('%d, %d, %d' %d)", link->mbit, link->rtt_ms, link->queue,
			 n);
		for (int i = 0; i < rivals.count; i++) {
			struct runs runs = {0};

			if (wanted)
				runs = study_runs(
					study, &rivals.items[i], 2,
					"--rate %dmbit --rtt %dms --queue %d --jitter 2ms --flow %s,count=3,spread=%gs "
					"--flow cubic,count=3,spread=%gs --time %gs --warmup %gs --interval 100ms",
					link->mbit, link->rtt_ms, link->queue, rivals.items[i].flow,
					time_s / 40, time_s / 40, time_s, time_s / 4);
			ratios[i][n] = runs_spread(&runs, share_ratio);
			if (!runs.count)
				continue;
			table_text(&table, "%s", study->cell);
			table_text(&table, "%s", rivals.items[i].name);
			table_spread(&table, 2, ratios[i][n]);
			table_number(&table, 3, runs_spread(&runs, utilization).mean);
			table_number(&table, 2, runs_spread(&runs, drop_percent).mean);
			json_add_number(study_summary(study, study->cell, &rivals.items[i]),
					"rate_ratio", ratios[i][n].mean);
			if (!i)
				tally_add(&fair, study,
					  ratios[i][n].mean >= 0.8 && ratios[i][n].mean <= 1.3,
					  ratios[i][n].mean);
		}
	}
	for (int i = 0; i < rivals.count; i++) {
		plot_series(plot, rivals.items[i].name, PLOT_RANGES, i);
		for (int n = 0; n < LENGTH(links); n++)
			plot_range(plot, n + 0.05 * i, ratios[i][n].mean, ratios[i][n].low,
				   ratios[i][n].high);
	}
	study_table(study, "Three long flows against three of the kernel's CUBIC", &table);
	study_tally(study, &fair, "Our long flows take 0.8 to 1.3 of the kernel's rate");
}

static double p99_delay_ms(const struct trace *trace)
{
	return analyze_path(trace, 0).delay_p99_ms;
}

static double mean_transfer_s(const struct trace *trace)
{
	double total_s = 0;

	for (int i = 0; i < trace->transfer_count; i++)
		total_s += trace->transfers[i].duration_s;
	return total_s / trace->transfer_count;
}

/* The arrivals follow from the seed, so every contender is offered the very same load. */
static struct runs web_runs(struct study *study, const struct contender *rival,
			    const struct link *link, bool new_peers)
{
	double time_s = study_time_s(study, 40, 2);
	char flows[LENGTH(web_sizes_kb) * (LABEL_SIZE + 64)];
	size_t used = 0;

	for (int i = 0; i < LENGTH(web_sizes_kb); i++)
		used += snprintf(flows + used, sizeof(flows) - used,
				 " --flow %s,size=%dKB,every=%.0fms,start=%gs%s", rival->flow,
				 web_sizes_kb[i],
				 8 * web_sizes_kb[i] * LENGTH(web_sizes_kb) /
					 (WEB_LOAD * link->mbit),
				 time_s / 10, new_peers ? ",newpeers" : "");
	return study_runs(
		study, rival, 2,
		"--rate %dmbit --rtt %dms --queue %d --jitter 2ms --flow cubic%s --time %gs --warmup %gs",
		link->mbit, link->rtt_ms, link->queue, flows, time_s, time_s / 8);
}

static void run_web_load(struct study *study)
{
	static const struct link links[] = {
		{50, 30, 125}, {50, 60, 60}, {20, 40, 260}, {25, 50, 26}};
	struct table table = table_new("cell|cc|rate left, Mbit/s|over the kernel's|P99 delay, ms|"
				       "delay over the kernel's|mean transfer, s|drops, %");
	struct rivals rivals = study_rivals(study, 0);
	struct tally left_alone = {0}, no_later = {0};

	/* What ours remembers of a peer restrains it too, so each path is also tried without. */
	for (int n = 0; n < 2 * LENGTH(links); n++) {
		const struct link *link = &links[n % LENGTH(links)];
		bool new_peers = n >= LENGTH(links);
		struct runs runs[MAX_RIVALS];

		if (!study_cell(study, !n, "%s/%dmbit/%dms/%d", new_peers ? "new-peers" : "web",
				link->mbit, link->rtt_ms, link->queue))
			continue;
		for (int i = 0; i < rivals.count; i++)
			runs[i] = web_runs(study, &rivals.items[i], link, new_peers);
		for (int i = 0; i < rivals.count; i++) {
			struct spread left = runs_spread(&runs[i], first_goodput_mbit);
			struct spread delay = runs_spread(&runs[i], p99_delay_ms);
			double left_ratio =
				left.mean /
				runs_spread(&runs[rivals.kernel], first_goodput_mbit).mean;
			double delay_ratio =
				delay.mean / runs_spread(&runs[rivals.kernel], p99_delay_ms).mean;
			struct json_object *summary;

			if (!runs[i].count)
				continue;
			table_text(&table, "%s", study->cell);
			table_text(&table, "%s", rivals.items[i].name);
			table_spread(&table, 1, left);
			table_number(&table, 2, left_ratio);
			table_spread(&table, 1, delay);
			table_number(&table, 2, delay_ratio);
			table_number(&table, 3, runs_spread(&runs[i], mean_transfer_s).mean);
			table_number(&table, 2, runs_spread(&runs[i], drop_percent).mean);
			summary = study_summary(study, study->cell, &rivals.items[i]);
			json_add_number(summary, "rate_left_ratio", left_ratio);
			json_add_number(summary, "p99_delay_ratio", delay_ratio);
			if (i)
				continue;
			tally_add(&left_alone, study, left_ratio >= 0.9, left_ratio);
			tally_add(&no_later, study, delay_ratio <= 1.1, delay_ratio);
		}
	}
	study_table(
		study,
		"An established flow of the kernel's CUBIC, while transfers of 50 KB to 1.5 MB offer 30% of the link",
		&table);
	study_tally(study, &left_alone,
		    "Our transfers leave it at least 0.9 of what the kernel's do");
	study_tally(study, &no_later,
		    "Their P99 queueing delay is at most 1.1 of that of the kernel's");
}

void experiment_manners(struct study *study)
{
	struct plot *plot = plot_new(1);

	run_long_flows(study, plot);
	run_web_load(study);
	study_plot(study, "manners", plot);
}
