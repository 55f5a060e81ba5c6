// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "source.h"

#include <errno.h>
#include <math.h>

#include "../measure/sampler.h"

static const struct group *group_of(const struct source *source)
{
	return source->recorder->trace->flows[source->flow].group;
}

static struct endpoint *open_connection(struct source *source, double now_s)
{
	const struct group *group = group_of(source);
	struct endpoint *sender = sockets_connect(source->sockets, group, source->cc);

	if (sender) {
		sender->flow = source->flow;
		sender->opened_s = now_s;
		sender->unwritten_bytes =
			group->size_bytes > 0 ? (uint64_t)group->size_bytes : UINT64_MAX;
	}
	return sender;
}

static int end_connection(struct source *source, struct endpoint *sender, bool complete)
{
	if (recorder_retire(source->recorder, sender, complete))
		return -1;
	if (group_of(source)->every_s == 0) {
		source->over = true;
		source->sender = NULL;
		source->next_s = INFINITY;
	}
	sockets_abort(sender);
	return 0;
}

static int feed(struct source *source, struct endpoint *sender)
{
	if (sockets_write(source->sockets, sender, 0))
		return -1;
	if (!sender->unwritten_bytes)
		shutdown(sender->fd, SHUT_WR);
	return 0;
}

int source_advance(struct source *source, double now_s)
{
	const struct group *group = group_of(source);
	double stop_s = group->stop_s > 0 ? group->stop_s : INFINITY;

	if (group->every_s > 0) {
		if (source->started && !open_connection(source, now_s))
			return -1;
		source->started = true;
		source->next_s -= group->every_s * log(1 - lab_random(&source->random));
		if (source->next_s >= stop_s)
			source->next_s = INFINITY;
		return 0;
	}
	if (!source->sender) {
		source->sender = open_connection(source, now_s);
		if (!source->sender)
			return -1;
	} else if (source->next_s >= stop_s) {
		return end_connection(source, source->sender, false);
	} else {
		source->sender->paused = !source->sender->paused;
		if (source->sender->established && feed(source, source->sender))
			return -1;
	}
	if (group->on_s > 0)
		stop_s = fmin(stop_s, source->next_s + (source->sender->paused ? group->off_s
									       : group->on_s));
	source->next_s = stop_s;
	return 0;
}

int source_serve(struct source *source, struct endpoint *sender, bool readable, double now_s)
{
	if (!readable) {
		if (!sender->established && sender->group->mptcp &&
		    sample_mptcp_seq(sender->fd, &sender->first_seq))
			return lab_error("an MPTCP connection fell back to TCP");
		sender->established = true;
		return feed(source, sender);
	}
	/* The receiver's FIN says that everything has arrived. */
	if (sockets_read(sender) < 0)
		return errno == EAGAIN ? 0 : lab_errno("a connection broke");
	trace_add_transfer(source->recorder->trace, source->flow, sender->opened_s, now_s);
	return end_connection(source, sender, true);
}
