// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "totals.h"
#include "base/json_add.h"
#include "flows.h"

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <stdlib.h>
#include <string.h>

#define COUNTERS (sizeof(struct cubic_totals) / sizeof(__u64))

int totals_read(const struct profile *profile, struct cubic_totals *totals, struct failure *failure)
{
	int cpus = libbpf_num_possible_cpus(), status = 0;
	__u64 sums[COUNTERS] = {0}, *counters;
	__u32 zero = 0;
	size_t count;

	if (profile_check_layout(profile, failure))
		return -1;
	if (cpus <= 0)
		return fail(failure, "cannot count the CPUs; mount /sys");
	count = profile->layout->totals_size / sizeof(*counters);
	counters = calloc(cpus * count, sizeof(*counters));
	if (!counters)
		return fail_memory(failure);
	if (bpf_map_lookup_elem(profile->fds[PROFILE_TOTALS], &zero, counters))
		status = fail_errno(failure, "read the totals");
	for (size_t i = 0; i < cpus * count; i++)
		sums[i % count] += counters[i];
	memcpy(totals, sums, sizeof(*totals));
	free(counters);
	return status;
}

__u64 totals_live_flows(const struct cubic_totals *totals)
{
	/* CPUs are read one after another, so a close may be seen without its open. */
	if (totals->flows_closed > totals->flows_opened)
		return 0;
	return totals->flows_opened - totals->flows_closed;
}

const char *exit_word(enum cubic_exit cause)
{
	static const char *const words[CUBIC_EXITS] = {
		[CUBIC_EXIT_NONE] = "none",
		[CUBIC_EXIT_LOSS] = "loss",
		[CUBIC_EXIT_ECN] = "ecn",
		[CUBIC_EXIT_TIMEOUT] = "timeout",
		[CUBIC_EXIT_DELAY] = "delay",
		[CUBIC_EXIT_ACK_TRAIN] = "ack_train",
		[CUBIC_EXIT_PIPE_FULL] = "pipe_full",
		[CUBIC_EXIT_SSTHRESH] = "ssthresh",
	};

	return (unsigned int)cause < CUBIC_EXITS ? words[cause] : "unknown";
}

const char *first_size_word(int size)
{
#define TEXT(number) #number
#define WORD(macro)  TEXT(macro)
	static const char *const words[CUBIC_FIRST_SIZES] = {
		WORD(CUBIC_FIRST_SMALL), WORD(CUBIC_FIRST_MEDIUM), WORD(CUBIC_FIRST_LARGE), "more"};

	return words[size];
}

const char *verdict_word(enum cubic_verdict verdict)
{
	static const char *const words[CUBIC_VERDICTS] = {"clean", "queued", "lost"};

	return words[verdict];
}

/* Adds an object with a key for each counter of an array, from the `first`. */
#define ADD_COUNTS(parent, key, array, first, word)                                 \
	do {                                                                        \
		struct json_object *counts = json_object_new_object();              \
                                                                                    \
		for (size_t i = (first); i < sizeof(array) / sizeof(*(array)); i++) \
			json_add_count(counts, word(i), (array)[i]);                \
		json_add(parent, key, counts);                                      \
	} while (0)

struct json_object *totals_to_json(const struct cubic_totals *totals)
{
	struct json_object *object = json_object_new_object(),
			   *first_flights = json_object_new_object();

	json_add_count(object, "flows_opened", totals->flows_opened);
	json_add_count(object, "flows_closed", totals->flows_closed);
	json_add_count(object, "flows_unlisted", totals->flows_unlisted);
	json_add_count(object, "congestion_events", totals->congestion_events);
	json_add_count(object, "ecn_events", totals->ecn_events);
	json_add_count(object, "timeouts", totals->timeouts);
	json_add_count(object, "undos", totals->undos);
	json_add_count(object, "events_dropped", totals->events_dropped);
	ADD_COUNTS(object, "slow_start_exits", totals->slow_start_exits, CUBIC_EXIT_NONE + 1,
		   exit_word);
	ADD_COUNTS(object, "outcomes", totals->outcomes, 0, outcome_word);
	json_add_count(object, "bytes_acked", totals->bytes_acked);
	json_add_count(object, "bytes_retrans", totals->bytes_retrans);
	for (int size = 0; size < CUBIC_FIRST_SIZES; size++)
		ADD_COUNTS(first_flights, first_size_word(size), totals->first_flights[size], 0,
			   verdict_word);
	json_add(object, "first_flights", first_flights);
	ADD_COUNTS(object, "limited_us", totals->limited_us, 0, limit_word);
	ADD_COUNTS(object, "bound_us", totals->bound_us, 0, bound_word);
	return object;
}
