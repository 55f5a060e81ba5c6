// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "ledger.h"

#include <math.h>
#include <stdlib.h>

#include "../measure/analysis.h"
#include "../measure/verdict.h"
#include "../measure/waits.h"
#include "base/json_add.h"

struct json_object *ledger_entry(const char *cell, const char *cc, const struct trace *trace)
{
	struct json_object *entry = json_object_new_object();
	struct path_figures path = analyze_path(trace, 0);
	bool replies = scenario_has_replies(&trace->scenario);
	double retransmits = 0;

	for (int i = 0; i < trace->flow_count; i++)
		retransmits += trace_sample(trace, trace->tick_count - 1, trace->flows[i].track)
				       ->retransmits;
	json_add_string(entry, "cell", cell);
	json_add_string(entry, "cc", cc);
	json_add_number(entry, "seed", trace->scenario.seed);
	json_add_number(entry, "time_s", trace_end_s(trace));
	json_add_number(entry, "wait_s", run_wait_s(trace));
	json_add_number(entry, "least_wait_s", scenario_least_wait_s(&trace->scenario));
	json_add_number(entry, "retransmits", replies ? reply_retransmits(trace) : retransmits);
	json_add_number(entry, "utilization", path.utilization);
	json_add_number(entry, "queue_delay_mean_ms", path.delay_mean_ms);
	json_add_number(entry, "queue_delay_p99_ms", path.delay_p99_ms);
	json_add_number(entry, "jain_index", jain_index(trace));
	json_add_drift(entry, trace);
	json_add_string(entry, "emulator", trace->origin.wire ? "wire" : "qdisc");
	json_add_number(entry, "late_max_ms",
			trace->origin.wire ? 1e3 * trace->wire.late_max_s : NAN);
	json_add_bool(entry, "distorted", run_is_distorted(trace));
	json_add_string(entry, "kernel", trace->origin.kernel);
	json_add_string(entry, "build", trace->origin.build);
	json_add_string(entry, "options", trace->description);
	return entry;
}

int ledger_write_details(const char *out, const char *cell, const char *cc,
			 const struct trace *trace)
{
	char *directory = lab_format("%s/%s/%s/seed%d", out, cell, cc, trace->scenario.seed);
	int err = lab_make_directory(directory) || results_write(trace, directory) ? -1 : 0;

	free(directory);
	return err;
}
