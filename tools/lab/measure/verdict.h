/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Whether a run can stand as a result. */
#ifndef LAB_VERDICT_H
#define LAB_VERDICT_H

#include "trace.h"

/* A run may have this share of its packets beyond the tolerance. */
#define MAX_LATE_SHARE 0.01
/* And none so late that it could set off a timeout, whose least value is 200 ms. */
#define MAX_LATE_S 0.1

/* Whether the wire was so late that the flows met another path than the one described. */
bool run_is_distorted(const struct trace *trace);

/* Whether no data arrived: in the whole run, or after the warm-up while a bulk flow was trying. */
bool run_carried_nothing(const struct trace *trace);

/* A run has converged if its drift is no more than this. */
#define MAX_DRIFT 0.1

/*
 * How far the goodput of a --flow option's bulk flows differs between the two halves of the
 * measured time, as a share of its mean; the largest over the options. NAN for a run that has no
 * steady state to reach: one without lasting bulk flows, one that ends on a condition, or one whose
 * path changes.
 */
double run_drift(const struct trace *trace);

#endif
