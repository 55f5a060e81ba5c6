// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Each generation has series of its own. Summed by name, a counter would fall when an old
 * generation ends, and Prometheus would take that for a restart.
 */
#include "cli.h"
#include "output/prometheus.h"
#include "output/rule_metrics.h"
#include "profile/totals.h"
#include "profile/tuning_map.h"
#include "survey.h"

#include <math.h>

#define GENERATION(reading)                                       \
	LABELS("profile", (reading)->profile->name, "generation", \
	       count_label((reading)->profile->id, 0).text)

#define COUNTER(name, field, help)                                        \
	{                                                                 \
		name "_total", offsetof(struct cubic_totals, field), help \
	}

static const struct {
	const char *name;
	size_t offset;
	const char *help;
} counters[] = {
	COUNTER("flows_opened", flows_opened, "Connections that began to use the controller."),
	COUNTER("flows_closed", flows_closed, "Connections that stopped using the controller."),
	COUNTER("flows_unlisted", flows_unlisted, "Connections that found the flow table full."),
	COUNTER("congestion_events", congestion_events, "Reductions for loss or ECN."),
	COUNTER("ecn_events", ecn_events, "Congestion events that ECN-Echo caused."),
	COUNTER("timeouts", timeouts, "Retransmission timeouts."),
	COUNTER("undos", undos, "Reductions that proved spurious and were undone."),
	COUNTER("events_dropped", events_dropped, "Events that a listener was too slow to take."),
	COUNTER("acked_bytes", bytes_acked, "Bytes that peers acknowledged."),
	COUNTER("retransmitted_bytes", bytes_retrans, "Bytes that were sent again."),
};

/* Nothing is printed for a generation that cannot be read. */
static void sample(const char *name, const struct reading *reading, const char *const *more,
		   __u64 value)
{
	if (reading->profile->known)
		metric_sample(name, GENERATION(reading), more, (double)value);
}

static void print_parameters(const struct reading *reading)
{
	const char *labels[2 * PARAM_TABLE_SIZE + 1] = {0}, **next = labels;
	struct param_text values[PARAM_TABLE_SIZE];

	for (size_t i = 0; i < PARAM_TABLE_SIZE; i++) {
		const struct param *row = &param_table[i];

		if (!tuning_has(reading->profile, row))
			continue;
		values[i] = param_format(row, param_get(row, &reading->params));
		*next++ = row->key;
		*next++ = values[i].text;
	}
	sample("parameters_info", reading, labels, 1);
}

static void print_profiles(const struct survey *survey)
{
	size_t active = 0;

	foreach(reading, survey)
		active += !reading->profile->draining;
	metric_family("profiles", "gauge", "Profiles that are registered.");
	metric_sample("profiles", NULL, NULL, (double)active);

	metric_family("profile_info", "gauge", "A generation of a profile, active or draining.");
	foreach(reading, survey) {
		const struct profile *profile = reading->profile;

		metric_sample("profile_info", GENERATION(reading),
			      LABELS("state", profile_state(profile), "version",
				     profile->identity.version, "layout_known",
				     profile->known ? "true" : "false"),
			      1);
	}
	metric_family("default", "gauge",
		      "Whether it is the default of the collector's network namespace.");
	foreach(reading, survey)
		sample("default", reading, NULL, reading->is_default);

	metric_family("parameters_info", "gauge", "The parameters in force.");
	foreach(reading, survey)
		print_parameters(reading);
}

static int print_phases(const struct reading *reading, struct failure *failure)
{
	__u64 tally[CUBIC_PHASES] = {0};
	struct flow_list flows = {0};
	int status = flows_read(reading->profile, NULL, &flows, failure);

	foreach(flow, &flows)
		if ((unsigned int)flow->info.phase < CUBIC_PHASES)
			tally[flow->info.phase]++;
	flows_free(&flows);
	for (int phase = 0; !status && phase < CUBIC_PHASES; phase++)
		sample("phase_flows", reading, LABELS("phase", phase_word(phase)), tally[phase]);
	return status;
}

static int print_flows(const struct survey *survey, struct failure *failure)
{
	metric_family("flows", "gauge", "Open connections.");
	foreach(reading, survey)
		sample("flows", reading, NULL, totals_live_flows(&reading->totals));
	metric_family("flows_capacity", "gauge", "How many connections the flow table can list.");
	foreach(reading, survey)
		sample("flows_capacity", reading, NULL, reading->profile->max_flows);
	metric_family("phase_flows", "gauge", "Listed connections, by phase.");
	foreach(reading, survey)
		if (reading->profile->known && print_phases(reading, failure))
			return -1;
	return 0;
}

/* Whether a generation has the counter at this offset. */
static bool counts(const struct reading *reading, size_t offset)
{
	return reading->profile->known && offset < reading->profile->layout->totals_size;
}

static void print_counters(const struct survey *survey)
{
	for (size_t i = 0; i < sizeof(counters) / sizeof(*counters); i++) {
		metric_family(counters[i].name, "counter", counters[i].help);
		foreach(reading, survey)
			if (counts(reading, counters[i].offset))
				sample(counters[i].name, reading, NULL,
				       *(const __u64 *)((const char *)&reading->totals +
							counters[i].offset));
	}
	metric_family("slow_start_exits_total", "counter",
		      "Ends of the first slow start, by cause.");
	foreach(reading, survey)
		for (int cause = CUBIC_EXIT_NONE + 1; cause < CUBIC_EXITS; cause++)
			sample("slow_start_exits_total", reading, LABELS("cause", exit_word(cause)),
			       reading->totals.slow_start_exits[cause]);
	metric_family("outcomes_total", "counter", "What the additions to RFC 9438 did to flows.");
	foreach(reading, survey)
		for (int outcome = 0; outcome < CUBIC_OUTCOMES; outcome++)
			if (counts(reading, offsetof(struct cubic_totals, outcomes)))
				sample("outcomes_total", reading,
				       LABELS("outcome", outcome_word(outcome)),
				       reading->totals.outcomes[outcome]);
}

static void print_first_flights(const struct survey *survey)
{
	metric_family("first_flights_total", "counter",
		      "First flights, by their window in segments and by how they fared.");
	foreach(reading, survey) {
		if (!counts(reading, offsetof(struct cubic_totals, first_flights)))
			continue;
		for (int size = 0; size < CUBIC_FIRST_SIZES; size++)
			for (int verdict = 0; verdict < CUBIC_VERDICTS; verdict++)
				sample("first_flights_total", reading,
				       LABELS("size", first_size_word(size), "outcome",
					      verdict_word(verdict)),
				       reading->totals.first_flights[size][verdict]);
	}
}

static void print_times(const struct survey *survey)
{
	metric_family(
		"limited_seconds_total", "counter",
		"Time that flows spent under each limit. A pause counts for a second at most.");
	foreach(reading, survey)
		for (int limit = 0; limit < CUBIC_LIMITS; limit++)
			if (counts(reading, offsetof(struct cubic_totals, limited_us)))
				metric_sample("limited_seconds_total", GENERATION(reading),
					      LABELS("limit", limit_word(limit)),
					      (double)reading->totals.limited_us[limit] / 1e6);
	metric_family(
		"bound_seconds_total", "counter",
		"The same time, by the window in force: the curve, the floor or the ceiling.");
	foreach(reading, survey)
		for (int bound = 0; bound < CUBIC_BOUNDS; bound++)
			if (counts(reading, offsetof(struct cubic_totals, bound_us)))
				metric_sample("bound_seconds_total", GENERATION(reading),
					      LABELS("bound", bound_word(bound)),
					      (double)reading->totals.bound_us[bound] / 1e6);
}

static void print_rtts(const struct survey *survey)
{
	metric_family("rtt_seconds", "histogram",
		      "Smoothed RTTs, sampled as flows' records are written.");
	foreach(reading, survey) {
		__u64 count = 0;

		if (!counts(reading, offsetof(struct cubic_totals, rtt_counts)))
			continue;
		for (int i = 0; i < CUBIC_RTT_BUCKETS; i++) {
			count += reading->totals.rtt_counts[i];
			metric_bucket("rtt_seconds", GENERATION(reading),
				      i < CUBIC_RTT_BUCKETS - 1 ? (CUBIC_RTT_FIRST_US << i) / 1e6
								: INFINITY,
				      (double)count);
		}
		metric_sum("rtt_seconds", GENERATION(reading),
			   (double)reading->totals.rtt_sum_us / 1e6, (double)count);
	}
}

int command_metrics(const struct arguments *arguments, struct failure *failure)
{
	struct survey survey;
	int status;

	if (survey_take(&survey, arguments->options[OPT_NAME], failure))
		return -1;
	print_profiles(&survey);
	print_counters(&survey);
	print_first_flights(&survey);
	print_times(&survey);
	print_rtts(&survey);
	status = print_flows(&survey, failure);
	survey_free(&survey);
	/* The profiles' figures are worth having, whatever is wrong with the rules. */
	if (!status && !arguments->options[OPT_NAME] && rule_metrics_print(failure))
		notice("leaving out the rules and trials: %s", failure->text);
	return status;
}
