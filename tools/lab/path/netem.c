// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "netem.h"

#include <linux/if_ether.h>
#include <linux/pkt_cls.h>
#include <linux/rtnetlink.h>
#include <math.h>
#include <string.h>

#include "tc.h"

#define DELAY_LINE_PACKETS 1000000
/* TCA_NETEM_PRNG_SEED, which kernels before 6.6 ignore and their headers lack. */
#define NETEM_SEED_ATTRIBUTE 14

/*
 * netem's own reordering would let packets bypass the shaper below it. So the late packets come
 * from a distribution of delays that has only two values: none, and the whole of the spread.
 */
static void put_late_packets(struct nlmsghdr *request, const struct scenario *scenario)
{
	int16_t delays[REORDER_STEPS] = {0};

	for (int i = 0; i < lround(scenario->reorder * REORDER_STEPS); i++)
		delays[i] = NETEM_DIST_SCALE;
	mnl_attr_put(request, TCA_NETEM_DELAY_DIST, sizeof(delays), delays);
	mnl_attr_put_u64(request, TCA_NETEM_JITTER64, llround(scenario->reorder_delay_s * 1e9));
	mnl_attr_put_u64(request, NETEM_SEED_ATTRIBUTE,
			 scenario_random_state(scenario, PURPOSE_REORDER));
}

static int set_netem(struct network *network, struct tc_place place, double delay_s, bool reorder)
{
	struct tc_netem_qopt netem = {.limit = DELAY_LINE_PACKETS};
	struct nlmsghdr *request = tc_begin(network, place, "netem");
	struct nlattr *options = tc_begin_netem_options(request, &netem);

	mnl_attr_put_u64(request, TCA_NETEM_LATENCY64, llround(delay_s * 1e9));
	if (reorder)
		put_late_packets(request, network->scenario);
	else if (network->scenario->jitter_s > 0 || network->scenario->rtt_changes.count)
		/* With any rate, netem sends no packet before the one ahead of it. */
		mnl_attr_put_u64(request, TCA_NETEM_RATE64, 100000000000);
	mnl_attr_nest_end(request, options);
	return tc_commit(network, place, "the netem qdisc");
}

static bool has_delay(const struct scenario *scenario)
{
	double rtts_s[MAX_DELAYS], total_s = scenario->jitter_s;
	int count = scenario_delay_lines(scenario, 0, rtts_s);

	for (int i = 0; i < count; i++)
		total_s += rtts_s[i];
	return total_s > 0 || scenario->rtt_changes.count;
}

int netem_set_delays(struct network *network, double at_s, double extra_s)
{
	double rtts_s[MAX_DELAYS];
	int count = scenario_delay_lines(network->scenario, at_s, rtts_s);

	if (!has_delay(network->scenario))
		return 0;
	for (int i = 0; i < count; i++) {
		struct tc_place place = {ROUTER, ACCESS_LINK,
					 count > 1 ? CLASS(TOP, i + 1) : TC_H_ROOT,
					 FIRST_DELAY + i};

		if (set_netem(network, place, rtts_s[i] + extra_s, false))
			return -1;
	}
	return 0;
}

/* Sends ACKs that have `value` in the two bytes at `offset` to a delay line. Later lines win. */
static int add_delay_filter(struct network *network, int line, int offset, uint32_t value)
{
	struct netlink *netlink = &network->routing[ROUTER];
	struct tcmsg header = {.tcm_ifindex = ACCESS_LINK,
			       .tcm_parent = HANDLE(TOP),
			       .tcm_info = CLASS(MAX_DELAYS - line, htons(ETH_P_IP))};
	struct tc_u32_sel selector = {.flags = TC_U32_TERMINAL, .nkeys = 1};
	int shift = offset % 4 ? 0 : 16;
	struct tc_u32_key key = {
		.mask = htonl(0xffffU << shift), .val = htonl(value << shift), .off = offset & ~3};
	struct nlmsghdr *request = netlink_begin(netlink, RTM_NEWTFILTER, NLM_F_CREATE | NLM_F_EXCL,
						 &header, sizeof(header));
	char match[sizeof(selector) + sizeof(key)];
	struct nlattr *options;

	memcpy(match, &selector, sizeof(selector));
	memcpy(match + sizeof(selector), &key, sizeof(key));
	mnl_attr_put_strz(request, TCA_KIND, "u32");
	options = mnl_attr_nest_start(request, TCA_OPTIONS);
	mnl_attr_put_u32(request, TCA_U32_CLASSID, CLASS(TOP, line + 1));
	mnl_attr_put(request, TCA_U32_SEL, sizeof(match), match);
	mnl_attr_nest_end(request, options);
	return network_step(network, netlink_send(netlink, NULL, NULL), "the u32 classifier");
}

static int add_delay_classes(struct network *network, int count)
{
	const int source_address = 12, source_port = 20, destination_port = 22;
	const struct scenario *scenario = network->scenario;
	struct tc_place place = {ROUTER, ACCESS_LINK, TC_H_ROOT, TOP};
	struct tc_prio_qopt prio = {.bands = count};
	int line = scenario->path_count;

	mnl_attr_put(tc_begin(network, place, "prio"), TCA_OPTIONS, sizeof(prio), &prio);
	if (tc_commit(network, place, "the prio qdisc"))
		return -1;
	if (scenario->path_count > 1 &&
	    add_delay_filter(network, 1, source_address, ntohl(network_receiver(1, 0)) >> 16))
		return -1;
	for (int group = 0; group < scenario->group_count; group++)
		if (scenario->groups[group].rtt_s >= 0 &&
		    add_delay_filter(network, line++,
				     scenario->groups[group].reply_count ? destination_port
									 : source_port,
				     GROUP_PORT(group)))
			return -1;
	return 0;
}

int netem_add_delays(struct network *network)
{
	double rtts_s[MAX_DELAYS];
	int count = scenario_delay_lines(network->scenario, 0, rtts_s);

	if (count > 1 && has_delay(network->scenario) && add_delay_classes(network, count))
		return -1;
	return netem_set_delays(network, 0, 0);
}

int netem_add_reordering(struct network *network, int path)
{
	return set_netem(network, (struct tc_place){ROUTER, PATH_LINK(path), TC_H_ROOT, TOP}, 0,
			 true);
}
