// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "tc.h"

#include <linux/rtnetlink.h>

struct nlmsghdr *tc_begin(struct network *network, struct tc_place place, const char *kind)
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

int tc_commit(struct network *network, struct tc_place place, const char *step)
{
	return network_step(network, netlink_send(&network->routing[place.node], NULL, NULL), step);
}

struct nlattr *tc_begin_netem_options(struct nlmsghdr *request, const struct tc_netem_qopt *netem)
{
	struct nlattr *options = mnl_nlmsg_get_payload_tail(request);

	mnl_attr_put(request, TCA_OPTIONS, sizeof(*netem), netem);
	return options;
}
