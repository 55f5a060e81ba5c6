/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Reading a sender's state through TCP_INFO, which treats every algorithm alike. */
#ifndef LAB_SAMPLER_H
#define LAB_SAMPLER_H

#include "trace.h"

/* These return -1 with errno set on failure. */

/* Adds a connection to `total`: counters and windows add up, and the rest is replaced. */
int sample_tcp(int fd, bool accepted, struct sample *total);

/*
 * Fills tracks[0] for an MPTCP connection and the following for its subflows. The connection's
 * bytes are counted from `first_seq` at the data level, so data sent on two subflows counts once.
 */
int sample_mptcp(int fd, uint64_t first_seq, struct sample *tracks, int subflows);

/* The data-level sequence number acknowledged so far. Fails after a fallback to TCP. */
int sample_mptcp_seq(int fd, uint64_t *seq);

/* Clears all but the counters, for a connection that is over. */
void sample_close(struct sample *sample);

#endif
