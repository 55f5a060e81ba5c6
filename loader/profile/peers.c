// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "peers.h"

#include <bpf/bpf.h>
#include <errno.h>

int peers_visit(const struct profile *profile, map_visitor *visit, void *context,
		struct failure *failure)
{
	int fd = profile->fds[PROFILE_PEERS];

	if (fd >= 0 &&
	    map_walk(fd, sizeof(struct cubic_peer_key), sizeof(struct cubic_peer), visit, context))
		return fail_errno(failure, "go through the remembered peers");
	return 0;
}

struct flush {
	int fd, count;
};

static int forget(void *context, const void *key, const void *peer)
{
	struct flush *flush = context;

	(void)peer;
	flush->count++;
	return bpf_map_delete_elem(flush->fd, key) && errno != ENOENT ? -1 : 0;
}

int peers_flush(const struct profile *profile, struct failure *failure)
{
	struct flush flush = {.fd = profile->fds[PROFILE_PEERS]};

	return peers_visit(profile, forget, &flush, failure) ?: flush.count;
}
