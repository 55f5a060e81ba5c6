// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "peers.h"
#include "base/map_walk.h"

#include <bpf/bpf.h>
#include <errno.h>
#include <string.h>

struct walk {
	const struct layout *layout;
	peer_visitor *visit;
	void *context;
};

static int widen(void *context, const void *stored_key, const void *stored_peer)
{
	struct cubic_peer_key key = {.prefix = 128};
	const struct walk *walk = context;
	struct cubic_peer peer = {0};

	memcpy(&key, stored_key, walk->layout->peer_key_size);
	memcpy(&peer, stored_peer, walk->layout->peer_size);
	return walk->visit(walk->context, &key, &peer);
}

int peers_visit(const struct profile *profile, peer_visitor *visit, void *context,
		struct failure *failure)
{
	struct walk walk = {profile->layout, visit, context};
	int fd = profile->fds[PROFILE_PEERS];

	if (fd >= 0 &&
	    map_walk(fd, walk.layout->peer_key_size, walk.layout->peer_size, widen, &walk))
		return fail_errno(failure, "go through the remembered peers");
	return 0;
}

struct flush {
	int fd, count;
};

static int forget(void *context, const struct cubic_peer_key *key, const struct cubic_peer *peer)
{
	struct flush *flush = context;

	flush->count += peer_is_known(peer);
	return bpf_map_delete_elem(flush->fd, key) && errno != ENOENT ? -1 : 0;
}

int peers_flush(const struct profile *profile, struct failure *failure)
{
	struct flush flush = {.fd = profile->fds[PROFILE_PEERS]};

	return peers_visit(profile, forget, &flush, failure) ?: flush.count;
}
