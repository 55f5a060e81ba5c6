/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Requests to the kernel of one network namespace. Starting `ip` or `tc` is slow in a guest. */
#ifndef WIRE_NETLINK_H
#define WIRE_NETLINK_H

#include <libmnl/libmnl.h>

struct netlink {
	struct mnl_socket *socket;
	struct nlmsghdr *request;
	char buffer[32768] __attribute__((aligned(8)));
};

/* Opens a socket in the current namespace. Returns -1 with errno set on failure. */
int netlink_open(struct netlink *netlink, int protocol);
void netlink_close(struct netlink *netlink);

/* Starts netlink->request, with a copy of the family's header. */
struct nlmsghdr *netlink_begin(struct netlink *netlink, int type, int flags, const void *header,
			       size_t size);

/* Sends the request and passes any reply to `on_reply`. Returns -1 with errno set on failure. */
int netlink_send(struct netlink *netlink, mnl_cb_t on_reply, void *data);

/* The payload of a reply's attribute, or NULL. */
const void *netlink_find(const struct nlmsghdr *reply, size_t header_size, int type);

#endif
