/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The kernel's types, with only the fields that moving a connection uses. See kernel.h. */
#ifndef CUBIC_ITERATOR_H
#define CUBIC_ITERATOR_H

#include <linux/bpf.h>
#include <linux/types.h>
#include <stdbool.h>

#include "sock_cgroup.h"

#define AF_INET6       10
#define SOL_TCP        6
#define TCP_CONGESTION 13

#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)

struct in6_addr {
	union {
		__be32 u6_addr32[4];
	} in6_u;
};

struct sock_common {
	__be32 skc_daddr;
	__be16 skc_dport;
	__u16 skc_num;
	unsigned short skc_family;
	unsigned char skc_state;
	struct in6_addr skc_v6_daddr; /* only with CONFIG_IPV6 */
};

struct tcp_congestion_ops {
	char name[16];
};

struct inet_connection_sock {
	const struct tcp_congestion_ops *icsk_ca_ops;
	__u8 icsk_ca_setsockopt : 1;
};

struct bpf_iter__tcp {
	struct sock_common *sk_common;
};

#pragma clang attribute pop

#endif
