/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Figures of one run that experiments share, and their spread over seeds. */
#ifndef LAB_FIGURES_H
#define LAB_FIGURES_H

#include "study.h"

/* A figure over the seeds. NAN if no run gave it. */
struct spread {
	double mean;
	double low;
	double high;
};

/* A figure of each run, summed up. */
struct spread runs_spread(const struct runs *runs, double (*figure)(const struct trace *trace));

/* Adds "mean (low-high)" to a table; only the mean where the runs agree. */
void table_spread(struct table *table, int decimals, struct spread spread);

/* Adds "value (low-high)" to a table, and an object of those three to a JSON object. */
void table_estimate(struct table *table, int decimals, struct estimate estimate);
void json_add_estimate(struct json_object *object, const char *key, struct estimate estimate);

/* Whether there are runs, and each of them has converged. */
bool runs_converged(const struct runs *runs);

/* Figures that several experiments use. */
double first_goodput_mbit(const struct trace *trace);
double second_goodput_mbit(const struct trace *trace);
double first_to_second(const struct trace *trace);
double utilization(const struct trace *trace);
double mean_queue_delay_ms(const struct trace *trace);
double drop_percent(const struct trace *trace);
double episode_count(const struct trace *trace);

#endif
