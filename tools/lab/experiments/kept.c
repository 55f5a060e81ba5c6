// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "kept.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "../measure/store.h"
#include "../measure/verdict.h"
#include "../traffic/algorithms.h"

static FORMATTED(2) bool refuse(const struct demands *demands, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (demands->refusal)
		vsnprintf(demands->refusal, REFUSAL_SIZE, format, args);
	va_end(args);
	return false;
}

/* Whether a stored trace can stand for a run made now. */
static bool is_current(const struct demands *demands, const struct trace *trace)
{
	const struct origin *origin = &trace->origin;
	const char *kernel = demands->batch->kernel;
	char build[BUILD_SIZE] = "";

	if (demands->batch->vm && !origin->virtual_time)
		return refuse(demands, "a run was not made in a guest");
	if (demands->batch->emulator == (origin->wire ? EMULATOR_QDISC : EMULATOR_WIRE))
		return refuse(demands, "a run was made with the other emulator");
	if (kernel && (strncmp(origin->kernel, kernel, strlen(kernel)) != 0 ||
		       origin->kernel[strlen(kernel)] != '.'))
		return refuse(demands, "a run was made on Linux %s, not %s", origin->kernel,
			      kernel);
	if (demands->undistorted && run_is_distorted(trace))
		return false;
	if (demands->any_build || !scenario_uses_ours(&trace->scenario) ||
	    (!algorithm_build(&trace->scenario, build) && !strcmp(origin->build, build)))
		return true;
	return refuse(
		demands,
		"a run was made with the controller %s, and this one is %s; --reuse accepts it",
		origin->build, build);
}

struct trace *kept_run(const struct demands *demands, const char *description)
{
	char *path = trace_path(demands->directory, description);
	struct trace *trace = trace_load(path, description);

	free(path);
	if (trace && is_current(demands, trace))
		return trace;
	trace_free(trace);
	return NULL;
}
