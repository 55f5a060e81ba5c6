// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The program knows each connection's arm, and sock_diag has the counters that it would read. */
#include "open_connections.h"
#include "base/map_walk.h"
#include "base/netns.h"
#include "base/sock_diag.h"
#include "trial_report.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* After so many timeouts in a row the peer may be gone, and then that time does not count. */
#define DOUBTFUL_TIMEOUTS 3

struct search {
	struct trial *trials;
	size_t count;
	int members_fd;
	struct trial_member seats[TRIAL_SEATS];
};

static int copy_seat(void *context, const void *place, const void *member)
{
	struct search *search = context;

	search->seats[*(const __u32 *)place] = *(const struct trial_member *)member;
	return 0;
}

static void measure(struct trial *trial, const struct trial_member *member,
		    const struct diag_socket *socket)
{
	const struct tcp_info *info = &socket->info;
	__u32 arm = member->tally % TRIAL_MAX_ARMS;
	struct trial_sample sample = {
		.bytes = info->tcpi_bytes_acked - member->acked_before,
		.retransmitted_bytes = info->tcpi_bytes_retrans,
		.us[TRIAL_BUSY] = member->settled ? (__u64)member->busy_ticks * trial->tick_us
						  : info->tcpi_busy_time,
		.us[TRIAL_RTT] = info->tcpi_rtt,
		.us[TRIAL_QUEUE] = tally_queue_us(info->tcpi_rtt, info->tcpi_min_rtt),
	};

	if (info->tcpi_bytes_acked <= member->acked_before ||
	    info->tcpi_retransmits >= DOUBTFUL_TIMEOUTS ||
	    strcmp(socket->algorithm, trial->entry.arms[arm]) != 0)
		return;
	tally_add(&trial->tallies[arm], &sample, trial->tick_us);
	trial->measured_open[arm]++;
}

static int visit_socket(void *context, const struct diag_socket *socket)
{
	struct search *search = context;
	struct trial_member member = search->seats[socket->cookie % TRIAL_SEATS];

	if (member.cookie != socket->cookie) {
		if (socket->storage_size != sizeof(member))
			return 0;
		memcpy(&member, socket->storage, sizeof(member));
	}
	for (size_t i = 0; i < search->count; i++)
		if (search->trials[i].entry.serial == member.serial)
			measure(&search->trials[i], &member, socket);
	return 0;
}

static int visit_namespace(void *context, struct failure *failure)
{
	const struct search *search = context;
	struct diag_query query = {
		.storage_fd = search->members_fd, .visit = visit_socket, .context = context};
	int fd = sock_diag_open(failure), status;

	if (fd < 0)
		return -1;
	status = sock_diag_walk(fd, &query, failure);
	close(fd);
	return status;
}

static bool any_is_open(const struct trial *trials, size_t count)
{
	for (const struct trial *trial = trials; trial < trials + count; trial++)
		for (size_t arm = 0; arm < trial->entry.arm_count; arm++)
			if (trial_ended_connections(trial, arm) <
			    trial->tallies[arm].outcomes[RULE_TAKEN])
				return true;
	return false;
}

int open_connections_add(struct trial *trials, size_t count, const struct rule_program *program,
			 struct failure *failure)
{
	struct search *search;
	int status = 0;

	if (!any_is_open(trials, count))
		return 0;
	search = calloc(1, sizeof(*search));
	if (!search)
		return fail_memory(failure);
	search->trials = trials;
	search->count = count;
	search->members_fd = program->maps[RULE_MAP_MEMBERS];
	if (map_walk(program->maps[RULE_MAP_SEATS], sizeof(__u32), sizeof(struct trial_member),
		     copy_seat, search))
		status = fail_errno(failure, "read the trials' open connections");
	/* A trial can still be read, and stopped, on a kernel that does not list its sockets. */
	else if (netns_visit(visit_namespace, search, failure))
		notice("open connections are left out: %s", failure->text);
	free(search);
	return status;
}
