// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "cli.h"
#include "event_print.h"
#include "listener.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>

/* How often leases are renewed, drops reported and new generations looked for. */
#define TICK_US       250000
#define MAX_LISTENERS 256

static struct {
	const char *name;
	struct flow_filter filter;
	bool rounds;
	struct event_printer printer;
	__u64 ticked_us;
	bool discarding;                          /* what an earlier listener left behind */
	struct listener listeners[MAX_LISTENERS]; /* a slot is in use if it has a ring */
} stream;

static volatile sig_atomic_t stopping;

static void on_signal(int number)
{
	(void)number;
	stopping = true;
}

static int on_event(void *context, void *data, size_t size)
{
	const struct listener *listener = context;
	struct cubic_event event = {0};

	if (stream.discarding)
		return 0;
	/* That of an older layout is shorter. */
	memcpy(&event, data, size < sizeof(event) ? size : sizeof(event));
	if (flow_matches(&event.flow, &stream.filter))
		event_print(&stream.printer, &listener->profile, &event);
	/* libbpf reads until the buffer is empty, which a busy one never is. */
	return monotonic_us() - stream.ticked_us > TICK_US ? -EINTR : 0;
}

static void report_drops(struct listener *listener)
{
	__u64 dropped = listener_dropped(listener);

	if (dropped)
		notice("%s: %llu events dropped; read faster, or narrow them with --port",
		       listener->profile.name, dropped);
}

/* Takes what is left, and stops listening. */
static void finish(struct listener *listener)
{
	stream.ticked_us = monotonic_us();
	ring_buffer__consume(listener->ring);
	report_drops(listener);
	listener_close(listener);
	listener->ring = NULL;
}

static bool same_ring(const struct listener *listener, const struct profile *profile)
{
	return listener->ring &&
	       listener->profile.maps[PROFILE_EVENTS].id == profile->maps[PROFILE_EVENTS].id;
}

static int follow(struct profile *profile, struct failure *failure)
{
	struct listener *vacant = NULL;

	for (int i = MAX_LISTENERS - 1; i >= 0; i--) {
		struct listener *listener = &stream.listeners[i];

		if (same_ring(listener, profile)) {
			listener->profile.draining = profile->draining;
			return 0;
		}
		if (!listener->ring)
			vacant = listener;
	}
	if (!vacant)
		return fail(failure, "more than %d generations; choose with --name", MAX_LISTENERS);
	if (listener_open(vacant, profile, on_event, failure))
		return -1;
	stream.discarding = true;
	ring_buffer__consume(vacant->ring);
	stream.discarding = false;
	listener_dropped(vacant);
	return 0;
}

static int tick(bool first, struct failure *failure)
{
	__u64 silent_us = monotonic_us() - stream.ticked_us;
	struct profile_list profiles;
	int status = profiles_find(&profiles, stream.name, failure);

	if (!first && silent_us > LISTENER_LEASE_US)
		notice("events of the last %.1f s were dropped uncounted, as nothing read them",
		       (double)(silent_us - LISTENER_LEASE_US) / 1e6);
	if (!status && first)
		status = require_readable(&profiles, stream.name, failure);
	foreach(profile, &profiles)
		if (!status && profile->known)
			status = follow(profile, failure);
	for (int i = 0; !status && i < MAX_LISTENERS; i++) {
		struct listener *listener = &stream.listeners[i];
		bool alive = false;

		foreach(profile, &profiles)
			alive |= same_ring(listener, profile);
		if (alive) {
			report_drops(listener);
			status = listener_renew(listener, stream.filter.port, stream.rounds,
						failure);
		} else if (listener->ring) {
			finish(listener);
		}
	}
	profiles_free(&profiles);
	netns_labels_expire();
	stream.ticked_us = monotonic_us();
	return status;
}

static void wait_and_print(void)
{
	struct pollfd rings[MAX_LISTENERS];
	nfds_t count = 0;

	for (int i = 0; i < MAX_LISTENERS; i++)
		if (stream.listeners[i].ring)
			rings[count++] = (struct pollfd){
				.fd = stream.listeners[i].profile.fds[PROFILE_EVENTS],
				.events = POLLIN};
	poll(rings, count, TICK_US / 1000);
	for (int i = 0; i < MAX_LISTENERS; i++)
		if (stream.listeners[i].ring)
			ring_buffer__consume(stream.listeners[i].ring);
}

int command_events(const struct arguments *arguments, struct failure *failure)
{
	/* A second signal ends a listener that is stuck writing to a full pipe. */
	const struct sigaction stop = {.sa_handler = on_signal,
				       .sa_flags = SA_RESTART | SA_RESETHAND};
	int status;

	stream.name = arguments->options[OPT_NAME];
	stream.rounds = arguments->options[OPT_ROUNDS];
	if (chosen_filter(arguments, &stream.filter, failure))
		return -1;
	sigaction(SIGINT, &stop, NULL);
	sigaction(SIGTERM, &stop, NULL);

	status = tick(true, failure);
	if (!status)
		event_printer_start(&stream.printer, arguments);
	while (!status && !stopping && !fflush(stdout)) {
		wait_and_print();
		if (monotonic_us() - stream.ticked_us >= TICK_US)
			status = tick(false, failure);
	}
	for (int i = 0; i < MAX_LISTENERS; i++)
		if (stream.listeners[i].ring)
			finish(&stream.listeners[i]);
	return status;
}
