/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Listening to the events of one generation. */
#ifndef CLI_LISTENER_H
#define CLI_LISTENER_H

#include "base/monotonic.h"
#include "profile/profile.h"

#include <bpf/libbpf.h>

/* The controller stops sending this long after the last listener_renew(). */
#define LISTENER_LEASE_US 3000000

struct listener {
	struct profile profile; /* holds only maps, so that a drained generation can end */
	struct ring_buffer *ring;
	int claims_fd;
	__u64 dropped; /* the controller's count, as last seen */
};

/*
 * Becomes the one reader of a generation's ring buffer, or says who is. It takes the descriptors
 * that it needs out of `profile`. `on_event` gets `listener` as its context.
 */
int listener_open(struct listener *listener, struct profile *profile,
		  ring_buffer_sample_fn on_event, struct failure *failure);

/* Asks for events for another LISTENER_LEASE_US. A port of 0 is all. */
int listener_renew(const struct listener *listener, __u32 port, bool rounds,
		   struct failure *failure);

/* How many events did not fit in the ring buffer since the last call. */
__u64 listener_dropped(struct listener *listener);

/* Turns the events off and lets go. */
void listener_close(struct listener *listener);

#endif
