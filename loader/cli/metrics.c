// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Each generation has series of its own. Summed by name, a counter would fall when an old
 * generation ends, and Prometheus would take that for a restart.
 */
#include "cli.h"
#include "output/rule_metrics.h"
#include "profile/totals.h"
#include "profile/tuning_map.h"
#include "survey.h"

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

static void family(const char *name, const char *type, const char *help)
{
	printf("# HELP cubic_%s %s\n# TYPE cubic_%s %s\n", name, help, name, type);
}

/* Prints a sample up to its last label. No label's value has a character to escape. */
static void begin(const char *name, const struct reading *reading)
{
	printf("cubic_%s{profile=\"%s\",generation=\"%u\"", name, reading->profile->name,
	       reading->profile->id);
}

/* Nothing is printed for a generation that cannot be read. `label` may be NULL. */
static void sample(const char *name, const struct reading *reading, const char *label,
		   const char *word, __u64 value)
{
	if (!reading->profile->known)
		return;
	begin(name, reading);
	if (label)
		printf(",%s=\"%s\"", label, word);
	printf("} %llu\n", value);
}

static void print_profiles(const struct survey *survey)
{
	size_t active = 0;

	foreach(reading, survey)
		active += !reading->profile->draining;
	family("profiles", "gauge", "Profiles that are registered.");
	printf("cubic_profiles %zu\n", active);

	family("profile_info", "gauge", "A generation of a profile, active or draining.");
	foreach(reading, survey) {
		const struct profile *profile = reading->profile;

		begin("profile_info", reading);
		printf(",state=\"%s\",version=\"%s\",layout_known=\"%s\"} 1\n",
		       profile_state(profile), profile->identity.version,
		       profile->known ? "true" : "false");
	}
	family("default", "gauge",
	       "Whether it is the default of the collector's network namespace.");
	foreach(reading, survey)
		sample("default", reading, NULL, NULL, reading->is_default);

	family("parameters_info", "gauge", "The parameters in force.");
	foreach(reading, survey) {
		if (!reading->profile->known)
			continue;
		begin("parameters_info", reading);
		for (const struct param *row = param_table; row < param_table + PARAM_TABLE_SIZE;
		     row++)
			if (tuning_has(reading->profile, row))
				printf(",%s=\"%s\"", row->key,
				       param_format(row, param_get(row, &reading->params)).text);
		puts("} 1");
	}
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
		sample("phase_flows", reading, "phase", phase_word(phase), tally[phase]);
	return status;
}

static int print_flows(const struct survey *survey, struct failure *failure)
{
	family("flows", "gauge", "Open connections.");
	foreach(reading, survey)
		sample("flows", reading, NULL, NULL, totals_live_flows(&reading->totals));
	family("flows_capacity", "gauge", "How many connections the flow table can list.");
	foreach(reading, survey)
		sample("flows_capacity", reading, NULL, NULL, reading->profile->max_flows);
	family("phase_flows", "gauge", "Listed connections, by phase.");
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
		family(counters[i].name, "counter", counters[i].help);
		foreach(reading, survey)
			if (counts(reading, counters[i].offset))
				sample(counters[i].name, reading, NULL, NULL,
				       *(const __u64 *)((const char *)&reading->totals +
							counters[i].offset));
	}
	family("slow_start_exits_total", "counter", "Ends of the first slow start, by cause.");
	foreach(reading, survey)
		for (int cause = CUBIC_EXIT_NONE + 1; cause < CUBIC_EXITS; cause++)
			sample("slow_start_exits_total", reading, "cause", exit_word(cause),
			       reading->totals.slow_start_exits[cause]);
	family("outcomes_total", "counter", "What the additions to RFC 9438 did to flows.");
	foreach(reading, survey)
		for (int outcome = 0; outcome < CUBIC_OUTCOMES; outcome++)
			if (counts(reading, offsetof(struct cubic_totals, outcomes)))
				sample("outcomes_total", reading, "outcome", outcome_word(outcome),
				       reading->totals.outcomes[outcome]);
}

static void print_rtts(const struct survey *survey)
{
	family("rtt_seconds", "histogram", "Smoothed RTTs, sampled as flows' records are written.");
	foreach(reading, survey) {
		__u64 count = 0;

		if (!counts(reading, offsetof(struct cubic_totals, rtt_counts)))
			continue;
		for (int i = 0; i < CUBIC_RTT_BUCKETS; i++) {
			char bound[16] = "+Inf";

			if (i < CUBIC_RTT_BUCKETS - 1)
				snprintf(bound, sizeof(bound), "%g",
					 (CUBIC_RTT_FIRST_US << i) / 1e6);
			count += reading->totals.rtt_counts[i];
			sample("rtt_seconds_bucket", reading, "le", bound, count);
		}
		begin("rtt_seconds_sum", reading);
		printf("} %.6f\n", (double)reading->totals.rtt_sum_us / 1e6);
		sample("rtt_seconds_count", reading, NULL, NULL, count);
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
	print_rtts(&survey);
	status = print_flows(&survey, failure);
	survey_free(&survey);
	/* The profiles' figures are worth having, whatever is wrong with the rules. */
	if (!status && !arguments->options[OPT_NAME] && rule_metrics_print(stdout, failure))
		notice("leaving out the rules and trials: %s", failure->text);
	return status;
}
