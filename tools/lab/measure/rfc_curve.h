/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The window that RFC 9438 prescribes for a sampled flow, in floating point. It takes from the
 * samples only the start of each epoch and the RTT, so it is a check on the controller.
 */
#ifndef LAB_RFC_CURVE_H
#define LAB_RFC_CURVE_H

#include "trace.h"

/* The window at each tick: the greater of W_cubic and W_est, or NAN outside an epoch. Free it. */
double *rfc_curve(const struct trace *trace, int flow);

#endif
