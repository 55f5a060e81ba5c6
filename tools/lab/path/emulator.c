// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "emulator.h"

#include <math.h>
#include <sched.h>

#include "filter.h"
#include "mptcp.h"
#include "netem.h"
#include "qdisc.h"
#include "veth.h"
#include "wired.h"

static int build_links(struct emulator *emulator, bool wire)
{
	struct network *network = &emulator->network;

	if (wire) {
		emulator->wired = wired_create(network);
		return network_step(network, emulator->wired ? 0 : -1, "TUN devices");
	}
	if (network_step(network, veth_connect(network), "veth links") || qdisc_install(network))
		return -1;
	return network_step(network, filter_attach(network), "a BPF packet filter");
}

int emulator_create(struct emulator *emulator, const struct scenario *scenario, bool wire,
		    bool virtual_time)
{
	struct network *network = &emulator->network;

	*emulator = (struct emulator){
		.rate_bps = scenario->paths[0].rate_bps,
		.next_jitter_s = scenario->jitter_s > 0 ? 0 : INFINITY,
		.jitter_random = scenario_random_state(scenario, PURPOSE_JITTER),
	};
	if (network_create(network, scenario, !wire, virtual_time) || build_links(emulator, wire) ||
	    network_step(network, mptcp_configure(network), "MPTCP"))
		return -1;
	return network_step(network, network_enter(network, SENDER), "network namespaces");
}

void emulator_destroy(struct emulator *emulator)
{
	if (emulator->wired)
		wired_destroy(emulator->wired);
	network_destroy(&emulator->network);
}

void emulator_start(struct emulator *emulator)
{
	if (!emulator->wired)
		return;
	/* Where this is not allowed, the wire's lateness shows whether it mattered. */
	sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){1});
	wired_start(emulator->wired);
}

struct wire_totals emulator_stop(struct emulator *emulator)
{
	if (!emulator->wired)
		return (struct wire_totals){0};
	sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){0});
	return wired_totals(emulator->wired);
}

int emulator_update(struct emulator *emulator, double now_s)
{
	const struct scenario *scenario = emulator->network.scenario;
	double rate_bps;

	if (now_s < emulator->next_s)
		return 0;
	if (emulator->next_jitter_s <= now_s) {
		emulator->next_jitter_s += scenario->jitter_period_s;
		emulator->jitter_s = scenario->jitter_s * lab_random(&emulator->jitter_random);
	}
	emulator->next_s = fmin(emulator->next_jitter_s, scenario_next_change_s(scenario, now_s));
	if (emulator->wired) {
		wired_update(emulator->wired, now_s, emulator->jitter_s);
		return 0;
	}
	rate_bps = scenario_rate_bps(scenario, 0, now_s);
	if (rate_bps != emulator->rate_bps && qdisc_set_rate(&emulator->network, rate_bps))
		return lab_errno("cannot change the rate");
	emulator->rate_bps = rate_bps;
	if (netem_set_delays(&emulator->network, now_s, emulator->jitter_s))
		return lab_errno("cannot change the delay");
	return 0;
}

int emulator_sample(struct emulator *emulator, int path, struct queue_sample *sample)
{
	if (emulator->wired)
		wired_sample(emulator->wired, path, sample);
	else if (qdisc_sample(&emulator->network, path, sample))
		return lab_errno("cannot read the bottleneck's counters");
	return 0;
}

double emulator_carry(struct emulator *emulator, int fd, double timeout_s)
{
	if (!emulator->wired)
		return timeout_s;
	wired_carry(emulator->wired, fd, timeout_s);
	return 0;
}
