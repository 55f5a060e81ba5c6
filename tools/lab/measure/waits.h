/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* How long the clients of flows with replies waited. */
#ifndef LAB_WAITS_H
#define LAB_WAITS_H

#include "trace.h"

/* The sum of a flow's waits for its timed replies; NAN unless they all arrived. */
double flow_wait_s(const struct trace *trace, int flow);

/* The longest of those sums; NAN if one is, or if no flow has replies. */
double run_wait_s(const struct trace *trace);

/* What the flows with replies retransmitted. */
double reply_retransmits(const struct trace *trace);

/* How long a packet waited at the first bottleneck, on average, once the first client had begun. */
double reply_queue_delay_ms(const struct trace *trace);

/*
 * The longest wait of an ideal sender that has the path to itself: for each reply a round trip, the
 * think time, and its size over the rate. It follows the path's changes and its policer. The flows
 * of one --flow option are taken to ask together.
 */
double scenario_least_wait_s(const struct scenario *scenario);

#endif
