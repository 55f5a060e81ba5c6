/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Whether a run can stand as a result. */
#ifndef LAB_VERDICT_H
#define LAB_VERDICT_H

#include "trace.h"

/* Whether the wire was so late that the flows met another path than the one described. */
bool run_is_distorted(const struct trace *trace);

/* Whether no data arrived: in the whole run, or after the warm-up while a bulk flow was trying. */
bool run_carried_nothing(const struct trace *trace);

#endif
