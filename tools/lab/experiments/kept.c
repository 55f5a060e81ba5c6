// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "kept.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "../measure/store.h"
#include "../measure/verdict.h"
#include "../traffic/algorithms.h"

static FORMATTED(2) bool refuse(struct study *study, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (!study->planning)
		vsnprintf(study->refusal, sizeof(study->refusal), format, args);
	va_end(args);
	return false;
}

/* Whether a stored trace can stand for a run made now. */
static bool is_current(struct study *study, const struct trace *trace)
{
	const struct origin *origin = &trace->origin;
	const char *kernel = study->batch.kernel;
	char build[BUILD_SIZE] = "";

	if (study->batch.vm && !origin->virtual_time)
		return refuse(study, "a run was not made in a guest");
	if (study->batch.emulator == (origin->wire ? EMULATOR_QDISC : EMULATOR_WIRE))
		return refuse(study, "a run was made with the other emulator");
	if (kernel && (strncmp(origin->kernel, kernel, strlen(kernel)) != 0 ||
		       origin->kernel[strlen(kernel)] != '.'))
		return refuse(study, "a run was made on Linux %s, not %s", origin->kernel, kernel);
	/* A distorted run counts in a report, and the next call makes it again. */
	if (study->planning && !study->replanning && run_is_distorted(trace))
		return false;
	if (study->reuse || !scenario_uses_ours(&trace->scenario) ||
	    (!algorithm_build(&trace->scenario, build) && !strcmp(origin->build, build)))
		return true;
	return refuse(
		study,
		"a run was made with the controller %s, and this one is %s; --reuse accepts it",
		origin->build, build);
}

struct trace *kept_run(struct study *study, const char *description)
{
	char *path = trace_path(study->traces, description);
	struct trace *trace = trace_load(path, description);

	free(path);
	if (trace && is_current(study, trace))
		return trace;
	trace_free(trace);
	return NULL;
}
