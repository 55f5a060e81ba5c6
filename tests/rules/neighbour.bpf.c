// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Somebody else's sockops program. It sets a flag of its own, and counts the calls that it gets. */
#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>

char LICENSE[] SEC("license") = "Dual BSD/GPL";

__u64 rtt_samples;

SEC("sockops")
int neighbour(struct bpf_sock_ops *ops)
{
	if (ops->op == BPF_SOCK_OPS_PASSIVE_ESTABLISHED_CB)
		bpf_sock_ops_cb_flags_set(ops,
					  ops->bpf_sock_ops_cb_flags | BPF_SOCK_OPS_RTT_CB_FLAG);
	if (ops->op == BPF_SOCK_OPS_RTT_CB)
		__sync_fetch_and_add(&rtt_samples, 1);
	return 1;
}

/* Stands for our own program from a release with another map layout. */
SEC("sockops")
int cubic_rules(struct bpf_sock_ops *ops)
{
	(void)ops;
	return 1;
}
