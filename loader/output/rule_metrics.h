/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Rules and trials for Prometheus. */
#ifndef LOADER_RULE_METRICS_H
#define LOADER_RULE_METRICS_H

#include "base/failure.h"

/* Prints the cubic_rule* and cubic_trial* families. A failure prints nothing. */
int rule_metrics_print(struct failure *failure);

#endif
