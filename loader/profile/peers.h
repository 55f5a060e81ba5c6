/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What a generation has learned of peers and their networks. */
#ifndef LOADER_PEERS_H
#define LOADER_PEERS_H

#include "profile.h"

/* An entry may say only when connections began, which is of no use a moment later. */
static inline bool peer_is_known(const struct cubic_peer *peer)
{
	return peer->bytes || peer->first_flight;
}

typedef int peer_visitor(void *context, const struct cubic_peer_key *key,
			 const struct cubic_peer *peer);

/* Calls `visit` with each entry, as map_walk() does. What an older layout lacks is 0. */
int peers_visit(const struct profile *profile, peer_visitor *visit, void *context,
		struct failure *failure);

/* Deletes every entry. Returns how many of them were known peers, or -1. */
int peers_flush(const struct profile *profile, struct failure *failure);

#endif
