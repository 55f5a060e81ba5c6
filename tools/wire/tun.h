/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The end of a wire: a TUN device. These return -1 with errno set on failure. */
#ifndef WIRE_TUN_H
#define WIRE_TUN_H

#include <netinet/in.h>

#include "netlink.h"

#define TUN_NAME "wire"

/*
 * Makes the device in the current namespace, and brings it up with no qdisc. Returns a descriptor
 * that never blocks, and that reads and writes one IP packet at a time.
 */
int tun_create(void);

/* Gives a device, of any kind, an address in a /24. */
int link_add_address(struct netlink *netlink, int link, in_addr_t address);

/* Adds a default route through a device. A TUN device needs no gateway: pass 0. */
int link_add_default_route(struct netlink *netlink, int link, in_addr_t gateway);

#endif
