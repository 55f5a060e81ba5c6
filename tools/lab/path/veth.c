// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "veth.h"

#include <linux/rtnetlink.h>
#include <linux/veth.h>
#include <net/if.h>
#include <string.h>

#include "../../wire/tun.h"

#define CREATE      (NLM_F_CREATE | NLM_F_EXCL)
#define ROUTER_HOST 254

static int add_veth(struct network *network, enum node host, int link)
{
	struct netlink *netlink = &network->routing[host];
	struct ifinfomsg header = {.ifi_index = link};
	struct nlmsghdr *request =
		netlink_begin(netlink, RTM_NEWLINK, CREATE, &header, sizeof(header));
	struct nlattr *info, *data, *peer;

	/* netem would reorder a whole offloaded burst as if it were one packet. */
	if (network->scenario->reorder > 0)
		mnl_attr_put_u32(request, IFLA_GSO_MAX_SEGS, 1);
	info = mnl_attr_nest_start(request, IFLA_LINKINFO);
	mnl_attr_put_strz(request, IFLA_INFO_KIND, "veth");
	data = mnl_attr_nest_start(request, IFLA_INFO_DATA);
	peer = mnl_attr_nest_start(request, VETH_INFO_PEER);
	memcpy(mnl_nlmsg_put_extra_header(request, sizeof(header)), &header, sizeof(header));
	mnl_attr_put_u32(request, IFLA_NET_NS_FD, network->namespaces[ROUTER]);
	mnl_attr_nest_end(request, peer);
	mnl_attr_nest_end(request, data);
	mnl_attr_nest_end(request, info);
	return netlink_send(netlink, NULL, NULL);
}

/* An interface's Ethernet address ends in its IP address. */
static void put_mac(struct nlmsghdr *request, int type, in_addr_t address)
{
	unsigned char mac[6] = {0x02};

	memcpy(mac + 2, &address, sizeof(address));
	mnl_attr_put(request, type, sizeof(mac), mac);
}

static int bring_up(struct netlink *netlink, int link, int host)
{
	struct ifinfomsg header = {.ifi_index = link, .ifi_flags = IFF_UP, .ifi_change = IFF_UP};

	put_mac(netlink_begin(netlink, RTM_NEWLINK, 0, &header, sizeof(header)), IFLA_ADDRESS,
		network_address(link, host));
	return netlink_send(netlink, NULL, NULL);
}

/* ARP would wait in the delay line and be lost in the queue, so neighbours are fixed. */
static int add_neighbour(struct netlink *netlink, int link, int host, int mac_host)
{
	struct ndmsg header = {
		.ndm_family = AF_INET, .ndm_ifindex = link, .ndm_state = NUD_PERMANENT};
	struct nlmsghdr *request =
		netlink_begin(netlink, RTM_NEWNEIGH, CREATE, &header, sizeof(header));

	mnl_attr_put_u32(request, NDA_DST, network_address(link, host));
	put_mac(request, NDA_LLADDR, network_address(link, mac_host));
	return netlink_send(netlink, NULL, NULL);
}

/* Joins a host, with this many addresses, to the router. */
static int add_link(struct network *network, enum node node, int link, int addresses)
{
	struct netlink *host = &network->routing[node], *router = &network->routing[ROUTER];
	in_addr_t gateway = network_address(link, ROUTER_HOST);

	if (add_veth(network, node, link) || bring_up(host, link, 1) ||
	    bring_up(router, link, ROUTER_HOST) || link_add_address(router, link, gateway) ||
	    add_neighbour(host, link, ROUTER_HOST, ROUTER_HOST))
		return -1;
	for (int i = 1; i <= addresses; i++)
		if (link_add_address(host, link, network_address(link, i)) ||
		    add_neighbour(router, link, i, 1))
			return -1;
	if (node == SENDER)
		return network_route_sender(network, link, gateway);
	if (link_add_route(host, link, network_peers(link, 0)) ||
	    link_add_route(router, link, network_peers(link, network_address(link, 1))))
		return -1;
	return link == PATH_LINK(1)
		       ? 0
		       : link_add_route(host, link, (struct route){.gateway = gateway});
}

int veth_connect(struct network *network)
{
	const struct scenario *scenario = network->scenario;

	for (int path = 0; path < scenario->path_count; path++)
		if (add_link(network, RECEIVER, PATH_LINK(path), scenario->subflows))
			return -1;
	return add_link(network, SENDER, ACCESS_LINK, 1);
}
