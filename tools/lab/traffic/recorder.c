// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "recorder.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "../measure/sampler.h"
#include "algorithms.h"

/* Reading the phases costs more than the rest of a tick, and nobody follows those of many flows. */
#define MAX_PHASE_FLOWS 8

void recorder_open(struct recorder *recorder, struct trace *trace)
{
	struct stat namespace = {0};

	stat("/proc/thread-self/ns/net", &namespace);
	*recorder =
		(struct recorder){.trace = trace,
				  .netns = namespace.st_ino,
				  .closed = lab_alloc(trace->track_count, sizeof(struct sample))};
}

void recorder_close(struct recorder *recorder)
{
	free(recorder->closed);
	flows_free(&recorder->table);
}

static int sample_sender(const struct trace *trace, const struct endpoint *sender,
			 struct sample *row)
{
	struct sample *tracks = row + trace->flows[sender->flow].track;
	int err = 0;

	if (!sender->group->mptcp)
		err = sample_tcp(sender->fd, sender->role == ANSWERING, tracks);
	else if (sender->established)
		err = sample_mptcp(sender->fd, sender->first_seq, tracks, trace->scenario.subflows);
	return err ? lab_errno("cannot read a socket's state") : 0;
}

static uint32_t read_phase(struct recorder *recorder, const struct endpoint *sender)
{
	const struct trace *trace = recorder->trace;
	const struct group *group = sender->group;
	struct flow_filter filter = {.port = ntohs(sender->opener.sin_port),
				     .netns = recorder->netns};
	struct failure failure;

	if (!group->ours || group->mptcp || group->every_s > 0 || !trace->with_phases ||
	    trace->flow_count > MAX_PHASE_FLOWS || !algorithm_profile(group)->known)
		return 0;
	recorder->table.count = 0;
	if (flows_read(algorithm_profile(group), &filter, &recorder->table, &failure) ||
	    !recorder->table.count)
		return 0;
	return 1 + recorder->table.items[0].info.phase;
}

int recorder_tick(struct recorder *recorder, const struct sockets *sockets,
		  struct emulator *emulator, double now_s)
{
	struct trace *trace = recorder->trace;
	struct sample *row = trace_add_tick(trace, now_s);
	const struct endpoint *sender;

	/* An MPTCP connection that is closing shows too little, so its last samples stand. */
	for (int i = 0; i < trace->flow_count; i++) {
		const struct lab_flow *flow = &trace->flows[i];

		if (!flow->group->mptcp || recorder->closed[flow->track].bytes)
			memcpy(row + flow->track, recorder->closed + flow->track,
			       scenario_tracks(&trace->scenario, flow->group) * sizeof(*row));
	}
	for (sender = LIST_FIRST(&sockets->senders); sender; sender = LIST_NEXT(sender, link)) {
		if (sample_sender(trace, sender, row))
			return -1;
		row[trace->flows[sender->flow].track].phase = read_phase(recorder, sender);
	}
	for (int path = 0; path < trace->scenario.path_count; path++)
		if (emulator_sample(emulator, path,
				    &trace->ticks[trace->tick_count - 1].queues[path]))
			return -1;
	return 0;
}

int recorder_retire(struct recorder *recorder, const struct endpoint *sender, bool complete)
{
	const struct trace *trace = recorder->trace;
	int track = trace->flows[sender->flow].track;
	int tracks = scenario_tracks(&trace->scenario, sender->group);
	struct sample *closed = recorder->closed + track;
	uint64_t bytes_before = closed->bytes;

	if (sender->group->mptcp)
		memcpy(closed, trace_sample(trace, trace->tick_count - 1, track),
		       tracks * sizeof(*closed));
	if (sample_sender(trace, sender, recorder->closed))
		return -1;
	for (int i = 0; i < tracks; i++)
		sample_close(&closed[i]);
	if (complete)
		closed->bytes = bytes_before + (uint64_t)sender->group->size_bytes;
	return 0;
}
