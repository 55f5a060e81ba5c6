/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Links that deliver at listed times: a Mahimahi trace, or a made-up cellular one. */
#ifndef LAB_SCHEDULE_H
#define LAB_SCHEDULE_H

#include "../../wire/wire.h"
#include "../base/lab.h"

#define SCHEDULE_MAX_BYTES (64 << 20)
#define SCHEDULE_MAX_MS    86400000

/* Reads a trace, which messages call `name`. The caller frees times_ms, also after a failure. */
int schedule_read(struct wire_schedule *schedule, FILE *file, const char *name);

/* These two return a schedule that lasts as long as the process. */

/* The trace in a file; NULL after a message. */
const struct wire_schedule *schedule_from_file(const char *path);

/* A minute in which the rate wanders around this mean, as that of a moving phone does. */
const struct wire_schedule *schedule_cellular(double rate_bps, int seed);

/* The mean rate, counting each chance as a full frame. */
double schedule_rate_bps(const struct wire_schedule *schedule);

#endif
