// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "listener.h"
#include "base/lock.h"
#include "profile/totals.h"

#include <bpf/bpf.h>
#include <fcntl.h>
#include <time.h>
#include <unistd.h>

/* A reader locks the byte at its ring buffer's map id. The kernel unlocks it if the reader dies. */
#define CLAIMS_PATH RUN_DIRECTORY "/listeners"

static const __u32 only_key;

static int claim(const struct profile *profile, struct failure *failure)
{
	struct flock byte = {
		.l_type = F_WRLCK, .l_start = profile->maps[PROFILE_EVENTS].id, .l_len = 1};
	int fd = run_file_open(CLAIMS_PATH, failure);

	if (fd < 0 || !fcntl(fd, F_OFD_SETLK, &byte))
		return fd;
	close(fd);
	return fail(failure,
		    "%s has a listener already, and its ring buffer has room for one reader; "
		    "stop the other 'cubicctl events', or share its output with tee",
		    profile->name);
}

static void release(struct listener *listener)
{
	ring_buffer__free(listener->ring);
	for (int i = PROFILE_TOTALS; i < PROFILE_FDS; i++)
		close(listener->profile.fds[i]);
	close(listener->claims_fd);
}

int listener_open(struct listener *listener, struct profile *profile,
		  ring_buffer_sample_fn on_event, struct failure *failure)
{
	*listener = (struct listener){.profile = *profile, .claims_fd = claim(profile, failure)};
	if (listener->claims_fd < 0)
		return -1;
	for (int i = 0; i < PROFILE_FDS; i++)
		(i < PROFILE_TOTALS ? &listener->profile : profile)->fds[i] = -1;
	listener->ring =
		ring_buffer__new(listener->profile.fds[PROFILE_EVENTS], on_event, listener, NULL);
	if (!listener->ring) {
		failure_set_errno(failure, "map the ring buffer");
		release(listener);
		return -1;
	}
	return 0;
}

int listener_renew(const struct listener *listener, __u32 port, bool rounds,
		   struct failure *failure)
{
	struct cubic_listener wanted = {monotonic_us() + LISTENER_LEASE_US, rounds, port};

	if (bpf_map_update_elem(listener->profile.fds[PROFILE_LISTENER], &only_key, &wanted,
				BPF_ANY))
		return fail_errno(failure, "turn events on");
	return 0;
}

__u64 listener_dropped(struct listener *listener)
{
	__u64 before = listener->dropped;
	struct cubic_totals totals;
	struct failure ignored;

	if (!totals_read(&listener->profile, &totals, &ignored))
		listener->dropped = totals.events_dropped;
	return listener->dropped - before;
}

void listener_close(struct listener *listener)
{
	const struct cubic_listener nobody = {0};

	bpf_map_update_elem(listener->profile.fds[PROFILE_LISTENER], &only_key, &nobody, BPF_ANY);
	release(listener);
}
