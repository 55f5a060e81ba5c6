// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The rig's profile, and its setting up and taking down. */
#include "profile/controller.h"
#include "profile/totals.h"
#include "profile/tuning_map.h"

#include "rig.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Above the least, which host_ip() and the lab's wires have. */
#define PRIORITY 2

/* The profile outlives a test, as loading one takes an emulated guest many seconds. */
static char loaded[CUBIC_NAME_SIZE];
static bool reusable;

static struct param_changes parse(const char *parameters)
{
	struct param_changes changes = {0};
	char copy[256], *rest = copy, *word;

	snprintf(copy, sizeof(copy), "%s", parameters);
	while ((word = strsep(&rest, " ")) && *word)
		rig_check(param_changes_parse(&changes, word, true, &rig_failure));
	return changes;
}

static int unload(void)
{
	int status = *loaded ? controller_unload(loaded, &rig_failure) : 0;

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

void rig_reusable(bool fit)
{
	reusable = fit;
}

void rig_real_time(bool on)
{
	struct sched_param priority = {on ? PRIORITY : 0};

	assert_int_equal(sched_setscheduler(0, on ? SCHED_FIFO : SCHED_OTHER, &priority), 0);
}

/* Opens the last test's profile, or the last program's, unless a connection is still using it. */
static bool reuse(void)
{
	struct cubic_totals totals;

	rig_check(profiles_find(&rig.profiles, rig.name, &rig_failure));
	if (!*loaded && rig.profiles.count) {
		memcpy(loaded, rig.name, sizeof(loaded));
		reusable = true;
	}
	if (reusable) {
		totals = rig_totals();
		if (!totals_live_flows(&totals))
			return true;
	}
	profiles_free(&rig.profiles);
	return false;
}

void rig_prepare(uint32_t rtt_ms, const char *parameters)
{
	struct param_changes changes = parse(parameters);
	struct cubic_params params = params_default;

	if (given_name())
		snprintf(rig.name, sizeof(rig.name), "%s", given_name());
	else
		snprintf(rig.name, sizeof(rig.name), "rig%d", getpid());
	if (!reuse()) {
		rig_check(unload());
		rig_check(controller_load(rig.name, &params, RIG_FLOWS, &rig_failure));
		memcpy(loaded, rig.name, sizeof(loaded));
		reusable = true;
		rig_check(profiles_find(&rig.profiles, rig.name, &rig_failure));
	}
	param_changes_apply(&changes, &params);
	rig_check(tuning_write(rig.profiles.items, &params, &rig_failure));
	rig_open_maps();
	rig.algorithm = rig.name;

	host_create(&rig.receiver_host, 2);
	host_create(&rig.sender_host, 1);
	rig.data.delay_us = rig.acks.delay_us = rtt_ms * 500;
	rig.data.counted_bytes = rig.acks.counted_bytes = WIRE_FULL_BYTES;
	/*
	 * The wire's timing is this process's, and must hold on a busy machine. Not before now: the
	 * verifier would keep every other wire on the machine waiting.
	 */
	rig_real_time(true);
}

void rig_start(uint32_t rtt_ms, const char *parameters)
{
	rig_prepare(rtt_ms, parameters);
	rig_connect();
	rig.to_send = BULK;
}

/* Nobody else writes this profile, so the wire need not stand still for the loader's lock. */
void rig_set(const char *parameters)
{
	struct param_changes changes = parse(parameters);
	struct cubic_params result;

	rig_check(tuning_change(rig.profiles.items, &changes, &result, &rig_failure));
}

int rig_teardown(void **state __attribute__((unused)))
{
	rig_real_time(false);
	rig_abort();
	rig_abort_parked();
	host_destroy(&rig.sender_host);
	host_destroy(&rig.receiver_host);
	wire_clear(&rig.data);
	wire_clear(&rig.acks);
	rig_close_maps();
	profiles_free(&rig.profiles);
	memset(&rig, 0, sizeof(rig));
	return 0;
}
