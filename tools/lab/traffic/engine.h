/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Plays a scenario on the running kernel. */
#ifndef LAB_ENGINE_H
#define LAB_ENGINE_H

#include "../measure/trace.h"

/*
 * Runs an empty trace's scenario as its origin says, and fills it. It calls `on_progress` at each
 * tick with the share done. Returns -1 after a message, or silently once lab_signal is set.
 */
int engine_run(struct trace *trace, void (*on_progress)(double done));

#endif
