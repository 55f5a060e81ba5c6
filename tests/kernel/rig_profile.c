// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The rig's profile, and its setting up and taking down. rig.c has its connection. */
#include "config/tuning.h"
#include "profile/controller.h"
#include "profile/peers.h"
#include "profile/totals.h"

#include "rig.h"

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct failure failure;
/* The profile outlives a test, as loading one takes an emulated guest many seconds. */
static char loaded[CUBIC_NAME_SIZE];
static bool reusable;

static void check(int status)
{
	if (status < 0)
		fail_msg("%s", failure.text);
}

static struct param_changes parse(const char *parameters)
{
	struct param_changes changes = {0};
	char copy[256], *rest = copy, *word;

	snprintf(copy, sizeof(copy), "%s", parameters);
	while ((word = strsep(&rest, " ")) && *word)
		check(param_changes_parse(&changes, word, true, &failure));
	return changes;
}

static int unload(void)
{
	int status = *loaded ? controller_unload(loaded, &failure) : 0;

	*loaded = reusable = 0;
	return status;
}

/* Whoever names the profile removes it, so it can serve the next program too. */
static const char *given_name(void)
{
	return getenv("CUBIC_TEST_PROFILE");
}

int rig_finish(void)
{
	return given_name() && reusable ? 0 : unload();
}

static void adopt(void)
{
	check(profiles_find(&rig.profiles, rig.name, &failure));
	reusable = rig.profiles.count;
	if (reusable)
		memcpy(loaded, rig.name, sizeof(loaded));
	profiles_free(&rig.profiles);
}

/* Makes the last test's profile as good as new, unless a connection is still using it. */
static bool reuse(const struct cubic_params *params)
{
	struct param_changes all = {.values = *params};
	struct cubic_totals totals, *zeros;
	struct cubic_params result;
	uint32_t key = 0;
	int status;

	check(profiles_find(&rig.profiles, rig.name, &failure));
	totals = rig_totals();
	if (totals_live_flows(&totals)) {
		profiles_free(&rig.profiles);
		return false;
	}
	memset(all.given, true, sizeof(all.given));
	check(tuning_set(rig.name, &all, &result, &failure));
	check(peers_flush(rig.profiles.items, &failure));
	zeros = calloc(libbpf_num_possible_cpus(), sizeof(*zeros));
	status = bpf_map_update_elem(rig.profiles.items->fds[PROFILE_TOTALS], &key, zeros, BPF_ANY);
	free(zeros);
	assert_int_equal(status, 0);
	return true;
}

void rig_prepare(uint32_t rtt_ms, const char *parameters, uint32_t max_flows)
{
	struct param_changes changes = parse(parameters);
	struct cubic_params params = params_default;

	if (given_name())
		snprintf(rig.name, sizeof(rig.name), "%s", given_name());
	else
		snprintf(rig.name, sizeof(rig.name), "rig%d", getpid());
	if (!*loaded)
		adopt();
	param_changes_apply(&changes, &params);
	if (max_flows || !reusable || !reuse(&params)) {
		check(unload());
		/* A small flow map is quick to read, which tests do after every ACK. */
		check(controller_load(rig.name, &params, max_flows ? max_flows : 16, &failure));
		memcpy(loaded, rig.name, sizeof(loaded));
		check(profiles_find(&rig.profiles, rig.name, &failure));
	}
	reusable = !max_flows;
	rig.algorithm = rig.name;

	host_create(&rig.receiver_host, 2);
	host_create(&rig.sender_host, 1);
	rig.data.delay_us = rig.acks.delay_us = rtt_ms * 500;
	rig.data.counted_bytes = rig.acks.counted_bytes = WIRE_FULL_BYTES;
	/*
	 * The wire's timing is this process's, and must hold on a busy machine. Not before now: the
	 * verifier would keep every other wire on the machine waiting.
	 */
	assert_int_equal(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){1}), 0);
}

void rig_start(uint32_t rtt_ms, const char *parameters)
{
	rig_prepare(rtt_ms, parameters, 0);
	rig_connect();
	rig.to_send = BULK;
}

int rig_teardown(void **state __attribute__((unused)))
{
	sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){0});
	rig_abort();
	host_destroy(&rig.sender_host);
	host_destroy(&rig.receiver_host);
	wire_clear(&rig.data);
	wire_clear(&rig.acks);
	profiles_free(&rig.profiles);
	memset(&rig, 0, sizeof(rig));
	return 0;
}

void rig_set(const char *parameters)
{
	struct param_changes changes = parse(parameters);
	struct cubic_params result;

	check(tuning_set(rig.name, &changes, &result, &failure));
}

size_t rig_flows(struct cubic_flow_info *flows, size_t size)
{
	struct flow_list list = {0};
	size_t count;

	check(flows_read(rig.profiles.items, NULL, &list, &failure));
	flows_sort(&list);
	count = list.count;
	for (size_t i = 0; i < count && i < size; i++)
		flows[i] = list.items[i].info;
	flows_free(&list);
	return count;
}

struct cubic_flow_info rig_flow(void)
{
	struct cubic_flow_info flow = {0};

	assert_int_equal(rig_flows(&flow, 1), 1);
	return flow;
}

struct cubic_totals rig_totals(void)
{
	struct cubic_totals totals;

	check(totals_read(rig.profiles.items, &totals, &failure));
	return totals;
}
