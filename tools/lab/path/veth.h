/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The links that the qdiscs sit on. Both ends of one have its number as their interface index.
 *
 *              data -->          bottleneck: tbf and its queue     loss filter
 *   sender ============ router ================================== receiver     path 1
 *          delay: netem        ==================================              path 2
 *              <-- ACKs
 *
 * The whole RTT is spent on the ACKs' way back, which a sender cannot tell from any other split.
 * It takes one delay line instead of two, and that one sees the fewer packets.
 */
#ifndef LAB_VETH_H
#define LAB_VETH_H

#include "network.h"

/* Joins both hosts to the router. Returns -1 with errno set on failure. */
int veth_connect(struct network *network);

#endif
