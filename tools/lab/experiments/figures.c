// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "figures.h"

#include <math.h>
#include <stdlib.h>

#include "../measure/verdict.h"
#include "base/json_add.h"

struct spread runs_spread(const struct runs *runs, double (*figure)(const struct trace *trace))
{
	struct values values = {0};
	struct spread spread;

	for (int i = 0; i < runs->count; i++)
		values_add(&values, figure(runs->traces[i]));
	spread.mean = values_mean(&values);
	spread.low = values_percentile(&values, 0);
	spread.high = values_percentile(&values, 100);
	values_free(&values);
	return spread;
}

void table_spread(struct table *table, int decimals, struct spread spread)
{
	double scale = pow(10, decimals);

	if (!isfinite(spread.mean) || round(spread.low * scale) == round(spread.high * scale))
		table_number(table, decimals, spread.mean);
	else
		table_text(table, "%.*f (%.*f-%.*f)", decimals, spread.mean, decimals, spread.low,
			   decimals, spread.high);
}

void table_estimate(struct table *table, int decimals, struct estimate estimate)
{
	if (isfinite(estimate.low))
		table_text(table, "%.*f (%.*f-%.*f)", decimals, estimate.value, decimals,
			   fmax(estimate.low, 0), decimals, estimate.high);
	else
		table_number(table, decimals, estimate.value);
}

void json_add_estimate(struct json_object *object, const char *key, struct estimate estimate)
{
	struct json_object *member = json_object_new_object();

	json_add_number(member, "value", estimate.value);
	json_add_number(member, "low", estimate.low);
	json_add_number(member, "high", estimate.high);
	json_add(object, key, member);
}

bool runs_converged(const struct runs *runs)
{
	return runs_spread(runs, run_drift).high <= MAX_DRIFT;
}

double first_goodput_mbit(const struct trace *trace)
{
	return analyze_flow(trace, 0, 0).goodput_mbit;
}

double second_goodput_mbit(const struct trace *trace)
{
	return analyze_flow(trace, 1, 0).goodput_mbit;
}

double first_to_second(const struct trace *trace)
{
	return first_goodput_mbit(trace) / second_goodput_mbit(trace);
}

double utilization(const struct trace *trace)
{
	return analyze_path(trace, 0).utilization;
}

double mean_queue_delay_ms(const struct trace *trace)
{
	return analyze_path(trace, 0).delay_mean_ms;
}

double drop_percent(const struct trace *trace)
{
	return 100 * analyze_path(trace, 0).drop_share;
}

double episode_count(const struct trace *trace)
{
	struct episodes episodes = analyze_episodes(trace);

	free(episodes.items);
	return episodes.count;
}
