// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * The kernel's path manager opens the subflows: the receiver announces one more address for each,
 * dealt over the paths, and the sender joins them all.
 */
#include "mptcp.h"

#include <linux/genetlink.h>
#include <linux/mptcp.h>

static int read_family(const struct nlmsghdr *reply, void *family)
{
	const uint16_t *id = netlink_find(reply, sizeof(struct genlmsghdr), CTRL_ATTR_FAMILY_ID);

	if (id)
		*(int *)family = *id;
	return MNL_CB_OK;
}

static struct nlmsghdr *begin(struct netlink *netlink, int family, int command)
{
	struct genlmsghdr header = {.cmd = command, .version = 1};

	return netlink_begin(netlink, family, 0, &header, sizeof(header));
}

static int announce(struct netlink *netlink, int family, in_addr_t address)
{
	struct nlmsghdr *request = begin(netlink, family, MPTCP_PM_CMD_ADD_ADDR);
	struct nlattr *endpoint = mnl_attr_nest_start(request, MPTCP_PM_ATTR_ADDR);

	mnl_attr_put_u16(request, MPTCP_PM_ADDR_ATTR_FAMILY, AF_INET);
	mnl_attr_put_u32(request, MPTCP_PM_ADDR_ATTR_ADDR4, address);
	mnl_attr_put_u32(request, MPTCP_PM_ADDR_ATTR_FLAGS, MPTCP_PM_ADDR_FLAG_SIGNAL);
	mnl_attr_nest_end(request, endpoint);
	return netlink_send(netlink, NULL, NULL);
}

static int configure_node(const struct network *network, enum node node)
{
	int subflows = network->scenario->subflows, paths = network->scenario->path_count;
	struct nlmsghdr *request;
	struct netlink netlink;
	int family = 0, err;

	if (network_enter(network, node) || netlink_open(&netlink, NETLINK_GENERIC))
		return -1;
	mnl_attr_put_strz(begin(&netlink, GENL_ID_CTRL, CTRL_CMD_GETFAMILY), CTRL_ATTR_FAMILY_NAME,
			  MPTCP_PM_NAME);
	err = netlink_send(&netlink, read_family, &family);
	if (err)
		goto out;

	request = begin(&netlink, family, MPTCP_PM_CMD_SET_LIMITS);
	mnl_attr_put_u32(request, MPTCP_PM_ATTR_RCV_ADD_ADDRS, MAX_SUBFLOWS);
	mnl_attr_put_u32(request, MPTCP_PM_ATTR_SUBFLOWS, MAX_SUBFLOWS);
	err = netlink_send(&netlink, NULL, NULL);
	for (int i = 1; node == RECEIVER && i < subflows && !err; i++)
		err = announce(&netlink, family, network_receiver(i % paths, i / paths));
out:
	netlink_close(&netlink);
	return err;
}

int mptcp_configure(struct network *network)
{
	if (!scenario_uses_mptcp(network->scenario))
		return 0;
	return configure_node(network, SENDER) || configure_node(network, RECEIVER) ? -1 : 0;
}
