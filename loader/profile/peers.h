/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A generation's memory of peers, from which new connections resume (RFC 9959). */
#ifndef LOADER_PEERS_H
#define LOADER_PEERS_H

#include "base/map_walk.h"
#include "profile.h"

/* Calls `visit` with each cubic_peer_key and cubic_peer. A generation of layout 1 has none. */
int peers_visit(const struct profile *profile, map_visitor *visit, void *context,
		struct failure *failure);

/* Deletes every entry. Returns how many there were, or -1. */
int peers_flush(const struct profile *profile, struct failure *failure);

#endif
