/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The values of the options that are more than one number. Each returns -1 after a message. */
#ifndef LAB_LINK_OPTIONS_H
#define LAB_LINK_OPTIONS_H

#include "scenario.h"

#define MIN_RATE "64kbit"
#define MAX_RATE "10gbit"

int parse_queue(struct scenario *scenario, char *text);
int parse_aqm(struct scenario *scenario, char *text);
int parse_uplink(struct scenario *scenario, char *text);
int parse_police(struct scenario *scenario, char *text);
int parse_rate_change(struct scenario *scenario, char *text);
int parse_rtt_change(struct scenario *scenario, char *text);
int parse_outage(struct scenario *scenario, char *text);

/* The name is written as in a URL, since a description has no room for spaces. */
int parse_trace(struct scenario *scenario, char *text);

/* A file's name as a description has it: good in any directory, and escaped as in a URL. */
char *describe_file(const char *name);

/* The trace in a file that is so named; NULL after a message. */
const struct wire_schedule *described_trace(const char *text);

#endif
