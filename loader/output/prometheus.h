/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Prometheus's text format, on standard output. Each name gets "cubic_" before it. */
#ifndef LOADER_PROMETHEUS_H
#define LOADER_PROMETHEUS_H

/* Labels are keys and values in turn, then NULL. A value may hold any text. */
#define LABELS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Begins a family. All of its samples must come before the next one. */
void metric_family(const char *name, const char *type, const char *help);

/* Prints a sample with two lists of labels; either may be NULL. One not finite is left out. */
void metric_sample(const char *name, const char *const *labels, const char *const *more,
		   double value);

/* A histogram's bucket: how many values were at most `bound`, which is INFINITY in the last. */
void metric_bucket(const char *name, const char *const *labels, double bound, double count);

/* Ends a histogram, after its last bucket. */
void metric_sum(const char *name, const char *const *labels, double sum, double count);

#endif
