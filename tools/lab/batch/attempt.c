// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "attempt.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "../measure/store.h"
#include "../measure/verdict.h"
#include "../traffic/algorithms.h"
#include "../traffic/engine.h"

/* A report from a guest is costly, so it waits for at least this much traffic. */
#define PACKETS_PER_REPORT 5000

/* A distorted run gets `least` tries, and up to `most` while they have taken less than `time_s`. */
static const struct patience {
	int least, most;
	double time_s;
} alone = {3, 10, 60}, among_others = {1, 5, 10};

static struct {
	int job;
	double step;
	double next;
} report;

static void report_progress(double done)
{
	if (done < report.next)
		return;
	report.next = done + report.step;
	dprintf(STDOUT_FILENO, "%d %.4f\n", report.job, done);
}

const char *attempt_description(const char *line)
{
	const char *space = strchr(line, ' ');

	return space ? space + 1 : "";
}

/* Makes the run that a line of the jobs file asks for; NULL on failure. */
static struct trace *record(const char *line, const struct attempt_orders *orders)
{
	bool guest = orders->guest;
	struct trace *trace = trace_new(attempt_description(line));
	struct utsname system;

	if (!trace)
		return NULL;
	uname(&system);
	snprintf(trace->origin.kernel, sizeof(trace->origin.kernel), "%s", system.release);
	trace->with_phases = orders->phases;
	trace->origin.virtual_time = guest;
	trace->origin.wire = !strncmp(line, "wire ", strlen("wire "));
	report.step = fmax(orders->alone ? 0.01 : 0.2,
			   guest ? PACKETS_PER_REPORT / scenario_packets(&trace->scenario) : 0);
	report.next = report.step;
	if (!algorithm_build(&trace->scenario, trace->origin.build) &&
	    !engine_run(trace, report_progress))
		return trace;
	trace_free(trace);
	return NULL;
}

static int keep(const struct trace *trace, const char *traces)
{
	char *path;
	int err;

	if (run_carried_nothing(trace))
		return lab_error("the path carried no data, so there is no result");
	path = trace_path(traces, trace->description);
	err = trace_save(trace, path);
	free(path);
	if (!err)
		dprintf(STDOUT_FILENO, "%d 1\n", report.job);
	return err;
}

static bool is_better(const struct trace *trace, const struct trace *best)
{
	return !best || !run_is_distorted(trace) ||
	       trace->wire.late_mean_s < best->wire.late_mean_s;
}

int attempt_job(int job, const char *line, const struct attempt_orders *orders)
{
	const struct patience *patience = orders->alone ? &alone : &among_others;
	double give_up_s = lab_now_s() + patience->time_s;
	struct trace *best = NULL;
	int err = 0;

	report.job = job;
	for (int try = 1;; try++) {
		struct trace *trace = record(line, orders);

		if (!trace) {
			err = -1;
			break;
		}
		if (is_better(trace, best)) {
			trace_free(best);
			best = trace;
		} else {
			trace_free(trace);
		}
		/* On virtual time a second try would go just as the first did. */
		if (!run_is_distorted(best) || orders->guest || try == patience->most ||
		    (try >= patience->least && lab_now_s() > give_up_s))
			break;
		if (orders->alone)
			lab_error(
				"the machine distorted a run (%.1f%% of the packets late, by up to %.1f ms); trying again",
				100 * best->wire.late_share, 1e3 * best->wire.late_max_s);
	}
	if (!err)
		err = keep(best, orders->traces);
	trace_free(best);
	if (err && !lab_signal)
		lab_error("the run that failed: %s", attempt_description(line));
	return err;
}
