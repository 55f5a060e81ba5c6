// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Chooses a congestion control at the earliest moment, before there is a sequence number. */
#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>

#define SOL_TCP        6
#define TCP_CONGESTION 13

char LICENSE[] SEC("license") = "Dual BSD/GPL";
char algorithm[16] = "reno";

SEC("sockops")
int choose(struct bpf_sock_ops *ops)
{
	if (ops->op == BPF_SOCK_OPS_TCP_CONNECT_CB)
		bpf_setsockopt(ops, SOL_TCP, TCP_CONGESTION, algorithm, sizeof(algorithm));
	return 1;
}
