/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Multipath TCP's set-up in both hosts. */
#ifndef LAB_MPTCP_H
#define LAB_MPTCP_H

#include "network.h"

/* Makes MPTCP connections open the scenario's subflows. Returns -1 with errno set on failure. */
int mptcp_configure(struct network *network);

#endif
