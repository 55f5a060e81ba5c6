// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "netlink.h"

#include <string.h>

int netlink_open(struct netlink *netlink, int protocol)
{
	netlink->socket = mnl_socket_open2(protocol, SOCK_CLOEXEC);
	return netlink->socket ? 0 : -1;
}

void netlink_close(struct netlink *netlink)
{
	if (netlink->socket)
		mnl_socket_close(netlink->socket);
	netlink->socket = NULL;
}

struct nlmsghdr *netlink_begin(struct netlink *netlink, int type, int flags, const void *header,
			       size_t size)
{
	struct nlmsghdr *request = mnl_nlmsg_put_header(netlink->buffer);

	request->nlmsg_type = type;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	memcpy(mnl_nlmsg_put_extra_header(request, size), header, size);
	netlink->request = request;
	return request;
}

int netlink_send(struct netlink *netlink, mnl_cb_t on_reply, void *data)
{
	int state = MNL_CB_OK;

	if (mnl_socket_sendto(netlink->socket, netlink->request, netlink->request->nlmsg_len) < 0)
		return -1;
	/* The kernel has answered by the time the send returns, so this never waits. */
	while (state == MNL_CB_OK) {
		ssize_t size = mnl_socket_recvfrom(netlink->socket, netlink->buffer,
						   sizeof(netlink->buffer));

		state = size < 0 ? MNL_CB_ERROR
				 : mnl_cb_run(netlink->buffer, size, 0, 0, on_reply, data);
	}
	return state == MNL_CB_ERROR ? -1 : 0;
}

const void *netlink_find(const struct nlmsghdr *reply, size_t header_size, int type)
{
	const char *end = mnl_nlmsg_get_payload_tail(reply);

	for (const struct nlattr *attribute = mnl_nlmsg_get_payload_offset(reply, header_size);
	     mnl_attr_ok(attribute, (int)(end - (const char *)attribute));
	     attribute = mnl_attr_next(attribute))
		if (mnl_attr_get_type(attribute) == type)
			return mnl_attr_get_payload(attribute);
	return NULL;
}
