// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "qdisc.h"

#include <linux/if_ether.h>
#include <linux/pkt_cls.h>
#include <linux/pkt_sched.h>
#include <linux/rtnetlink.h>
#include <math.h>
#include <string.h>

#define HANDLE(major)       ((uint32_t)(major) << 16)
#define CLASS(major, minor) (HANDLE(major) | (uint32_t)(minor))

/* The major numbers of the qdiscs. Delay line N has FIRST_DELAY + N. */
enum {
	TOP = 1,
	SHAPER,
	QUEUE,
	FIRST_DELAY,
};

#define DELAY_LINE_PACKETS 1000000
/* TCA_NETEM_PRNG_SEED, which kernels before 6.6 ignore and their headers lack. */
#define NETEM_SEED_ATTRIBUTE 14
/*
 * What the shaper may send at once to make up for a timer that fired late. On virtual time only
 * the guest's own work can delay a timer.
 */
#define BURST_VIRTUAL_S 100e-6
#define BURST_REAL_S    2e-3

struct place {
	enum node node;
	int link;
	uint32_t parent;
	int major;
};

static struct nlmsghdr *begin(struct network *network, struct place place, const char *kind)
{
	struct tcmsg header = {.tcm_ifindex = place.link,
			       .tcm_parent = place.parent,
			       .tcm_handle = HANDLE(place.major)};
	struct nlmsghdr *request =
		netlink_begin(&network->routing[place.node], RTM_NEWQDISC,
			      NLM_F_CREATE | NLM_F_REPLACE, &header, sizeof(header));

	mnl_attr_put_strz(request, TCA_KIND, kind);
	return request;
}

static int commit(struct network *network, struct place place, const char *step)
{
	return network_step(network, netlink_send(&network->routing[place.node], NULL, NULL), step);
}

/* netem's attributes follow a struct, within the same attribute. */
static struct nlattr *begin_netem_options(struct nlmsghdr *request,
					  const struct tc_netem_qopt *netem)
{
	struct nlattr *options = mnl_nlmsg_get_payload_tail(request);

	mnl_attr_put(request, TCA_OPTIONS, sizeof(*netem), netem);
	return options;
}

static struct place shaper_place(const struct network *network, int path)
{
	uint32_t parent = network->scenario->reorder > 0 ? CLASS(TOP, 1) : TC_H_ROOT;

	return (struct place){ROUTER, PATH_LINK(path), parent, SHAPER};
}

static struct tc_ratespec ratespec(double bytes_per_s)
{
	return (struct tc_ratespec){.linklayer = TC_LINKLAYER_ETHERNET,
				    .rate = (uint32_t)fmin(bytes_per_s, UINT32_MAX)};
}

/*
 * tbf splits an offloaded burst that exceeds its peak bucket. So with a bucket of one frame, at a
 * peak rate too high to matter, the queue holds single packets and the sender keeps its offloads.
 */
static int set_shaper(struct network *network, int path, double rate_bps)
{
	const double peak_bytes_per_s = 100e9;
	double bytes_per_s = rate_bps / 8;
	double burst_s = network->scenario->batch_s +
			 (network->virtual_time ? BURST_VIRTUAL_S : BURST_REAL_S);
	struct tc_tbf_qopt tbf = {.rate = ratespec(bytes_per_s),
				  .peakrate = ratespec(peak_bytes_per_s),
				  .limit = network->scenario->paths[path].queue_packets};
	struct place place = shaper_place(network, path);
	struct nlmsghdr *request = begin(network, place, "tbf");
	struct nlattr *options = mnl_attr_nest_start(request, TCA_OPTIONS);

	mnl_attr_put(request, TCA_TBF_PARMS, sizeof(tbf), &tbf);
	mnl_attr_put_u64(request, TCA_TBF_PRATE64, (uint64_t)peak_bytes_per_s);
	mnl_attr_put_u32(request, TCA_TBF_BURST,
			 (uint32_t)(FRAME_BYTES + bytes_per_s * burst_s + 1));
	mnl_attr_put_u32(request, TCA_TBF_PBURST, FRAME_BYTES);
	mnl_attr_nest_end(request, options);
	return commit(network, place, "the tbf qdisc");
}

/*
 * RED after Floyd's advice: the upper threshold is three times the lower, where the probability
 * has risen to 0.1, and the average has a weight of 1/512. The queue's limit is twice the upper.
 */
static void put_red(struct nlmsghdr *request, const struct path *path, bool ecn)
{
	const int weight_log = 9, time_unit_ns = 64;
	uint32_t limit = (uint32_t)path->queue_packets * FRAME_BYTES;
	struct tc_red_qopt red = {.limit = limit,
				  .qth_min = limit / 6,
				  .qth_max = limit / 2,
				  .Wlog = weight_log,
				  .flags = ecn ? TC_RED_ECN : 0};
	/* The average halves in this idle time, and entry N is the halvings in N cells of time. */
	double halving = M_LN2 * (1 << weight_log) * 8e9 * FRAME_BYTES / path->rate_bps;
	unsigned char halvings[256];

	/* The kernel keeps thresholds shifted by the weight, in 32 bits. */
	while ((uint64_t)red.qth_max << red.Wlog >= 1U << 31) {
		red.Wlog--;
		halving /= 2;
	}
	red.Scell_log = (unsigned char)fmax(0, floor(log2(halving / time_unit_ns / 8)));
	for (int i = 0; i < LENGTH(halvings); i++)
		halvings[i] =
			(unsigned char)fmin(31, ldexp(i, red.Scell_log) * time_unit_ns / halving);
	mnl_attr_put(request, TCA_RED_PARMS, sizeof(red), &red);
	mnl_attr_put(request, TCA_RED_STAB, sizeof(halvings), halvings);
	mnl_attr_put_u32(request, TCA_RED_MAX_P, UINT32_MAX / 10);
}

/*
 * A drop-tail queue that releases a batch of packets and then pauses. The pause is a packet's time
 * too short, so the shaper above it still sets the rate. A batch takes two timers, where single
 * packets take one each, and timers are most of what a guest spends its time on.
 */
static int add_batching_queue(struct network *network, struct place place, const struct path *path)
{
	double packet_s = 8 * FRAME_BYTES / path->rate_bps;
	int packets = (int)fmax(network->scenario->batch_s / packet_s, 1);
	int64_t pause_ns = llround((packets - 1) * packet_s * 1e9);
	struct tc_netem_slot slot = {
		.min_delay = pause_ns, .max_delay = pause_ns, .max_bytes = packets * FRAME_BYTES};
	struct tc_netem_qopt netem = {.limit = path->queue_packets};
	struct nlmsghdr *request = begin(network, place, "netem");
	struct nlattr *options = begin_netem_options(request, &netem);

	mnl_attr_put(request, TCA_NETEM_SLOT, sizeof(slot), &slot);
	mnl_attr_nest_end(request, options);
	return commit(network, place, "the netem qdisc");
}

static int add_queue(struct network *network, int path)
{
	const struct scenario *scenario = network->scenario;
	struct place place = {ROUTER, PATH_LINK(path), CLASS(SHAPER, 1), QUEUE};
	uint32_t limit = scenario->paths[path].queue_packets;
	bool pie = scenario->aqm == AQM_PIE;
	struct nlmsghdr *request;
	struct nlattr *options;
	char step[32];

	if (scenario->batch_s > 0)
		return add_batching_queue(network, place, &scenario->paths[path]);
	if (scenario->aqm == AQM_DROPTAIL) {
		mnl_attr_put_u32(begin(network, place, "pfifo"), TCA_OPTIONS, limit);
		return commit(network, place, "the pfifo qdisc");
	}
	request = begin(network, place, aqm_names[scenario->aqm]);
	options = mnl_attr_nest_start(request, TCA_OPTIONS);
	if (scenario->aqm == AQM_RED) {
		put_red(request, &scenario->paths[path], scenario->ecn);
	} else {
		mnl_attr_put_u32(request, pie ? TCA_PIE_LIMIT : TCA_CODEL_LIMIT, limit);
		mnl_attr_put_u32(request, pie ? TCA_PIE_ECN : TCA_CODEL_ECN, scenario->ecn);
	}
	mnl_attr_nest_end(request, options);
	snprintf(step, sizeof(step), "the %s qdisc", aqm_names[scenario->aqm]);
	return commit(network, place, step);
}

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

static int set_netem(struct network *network, struct place place, double delay_s, bool reorder)
{
	struct tc_netem_qopt netem = {.limit = DELAY_LINE_PACKETS};
	struct nlmsghdr *request = begin(network, place, "netem");
	struct nlattr *options = begin_netem_options(request, &netem);

	mnl_attr_put_u64(request, TCA_NETEM_LATENCY64, llround(delay_s * 1e9));
	if (reorder)
		put_late_packets(request, network->scenario);
	else if (network->scenario->jitter_s > 0 || network->scenario->rtt_changes.count)
		/* With any rate, netem sends no packet before the one ahead of it. */
		mnl_attr_put_u64(request, TCA_NETEM_RATE64, 100000000000);
	mnl_attr_nest_end(request, options);
	return commit(network, place, "the netem qdisc");
}

static bool has_delay(const struct scenario *scenario)
{
	double rtts_s[MAX_DELAYS], total_s = scenario->jitter_s;
	int count = scenario_delay_lines(scenario, 0, rtts_s);

	for (int i = 0; i < count; i++)
		total_s += rtts_s[i];
	return total_s > 0 || scenario->rtt_changes.count;
}

int qdisc_set_delays(struct network *network, double at_s, double extra_s)
{
	double rtts_s[MAX_DELAYS];
	int count = scenario_delay_lines(network->scenario, at_s, rtts_s);

	if (!has_delay(network->scenario))
		return 0;
	for (int i = 0; i < count; i++) {
		struct place place = {ROUTER, ACCESS_LINK,
				      count > 1 ? CLASS(TOP, i + 1) : TC_H_ROOT, FIRST_DELAY + i};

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
	struct place place = {ROUTER, ACCESS_LINK, TC_H_ROOT, TOP};
	struct tc_prio_qopt prio = {.bands = count};
	int line = scenario->path_count;

	mnl_attr_put(begin(network, place, "prio"), TCA_OPTIONS, sizeof(prio), &prio);
	if (commit(network, place, "the prio qdisc"))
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

static int add_delays(struct network *network)
{
	double rtts_s[MAX_DELAYS];
	int count = scenario_delay_lines(network->scenario, 0, rtts_s);

	if (count > 1 && has_delay(network->scenario) && add_delay_classes(network, count))
		return -1;
	return qdisc_set_delays(network, 0, 0);
}

int qdisc_install(struct network *network)
{
	const struct scenario *scenario = network->scenario;
	struct place pacer = {SENDER, ACCESS_LINK, TC_H_ROOT, TOP};

	for (int path = 0; path < scenario->path_count; path++) {
		struct place top = {ROUTER, PATH_LINK(path), TC_H_ROOT, TOP};

		if (scenario->reorder > 0 && set_netem(network, top, 0, true))
			return -1;
		if (set_shaper(network, path, scenario->paths[path].rate_bps) ||
		    add_queue(network, path))
			return -1;
	}
	if (scenario->pacing) {
		begin(network, pacer, "fq");
		if (commit(network, pacer, "the fq qdisc"))
			return -1;
	}
	return add_delays(network);
}

int qdisc_set_rate(struct network *network, double rate_bps)
{
	return set_shaper(network, 0, rate_bps);
}

static int read_counters(const struct nlmsghdr *reply, void *data)
{
	const void *found = netlink_find(reply, sizeof(struct tcmsg), TCA_STATS);
	struct queue_sample *sample = data;
	struct tc_stats stats;

	if (found) {
		memcpy(&stats, found, sizeof(stats));
		*sample = (struct queue_sample){.bytes = stats.bytes,
						.packets = stats.packets,
						.drops = stats.drops,
						.backlog_bytes = stats.backlog,
						.backlog_packets = stats.qlen};
	}
	return MNL_CB_OK;
}

int qdisc_sample(struct network *network, int path, struct queue_sample *sample)
{
	struct netlink *netlink = &network->routing[ROUTER];
	struct tcmsg header = {.tcm_ifindex = PATH_LINK(path), .tcm_handle = HANDLE(SHAPER)};

	netlink_begin(netlink, RTM_GETQDISC, NLM_F_ECHO, &header, sizeof(header));
	return netlink_send(netlink, read_counters, sample);
}
