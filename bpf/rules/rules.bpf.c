// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * The sockops program that gives a new connection its algorithm, and measures those of a trial.
 * It acts once the handshake is over: by then the application has made any choice of its own, no
 * algorithm has begun, and an attempt that fails is not counted.
 */
#include "rules_match.h"
#include "rules_trial.h"

#include <asm-generic/errno-base.h>

char LICENSE[] SEC("license") = "Dual BSD/GPL";

static __always_inline enum rule_outcome give(struct bpf_sock_ops *ops, char *algorithm)
{
	long error = bpf_setsockopt(ops, SOL_TCP, TCP_CONGESTION, algorithm, ALGORITHM_SIZE);

	return !error ? RULE_TAKEN : error == -ENOENT ? RULE_MISSING : RULE_REFUSED;
}

/* One arm is usually the default, and asking for it again is a good part of a trial's cost. */
static __always_inline bool has_already(struct tcp_sock *tp, const char *algorithm)
{
	const struct inet_connection_sock *icsk = (struct inet_connection_sock *)tp;
	const __u64 *has = (const __u64 *)icsk->icsk_ca_ops->name,
		    *wants = (const __u64 *)algorithm;

	if (has[0] != wants[0] || has[1] != wants[1])
		return false;
	/* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): libbpf's switch on the size */
	return !BPF_CORE_READ_BITFIELD(icsk, icsk_ca_dst_locked);
}

/*
 * Deals in rounds, each of which gives every arm one connection and starts with an arm chosen at
 * random. So a small pool is split evenly, and no pattern in the traffic can favour an arm.
 */
static __always_inline __u64 next_arm(struct rule_entry *trial)
{
	__u64 turn = __sync_fetch_and_add(&trial->outcomes[RULE_TAKEN], 1);
	__u64 first = path_digest(trial->serial, turn / trial->arm_count) >> 32;

	return tally_index((first + turn) % trial->arm_count, TRIAL_MAX_ARMS);
}

static __always_inline void deal(struct rule_entry *trial, struct bpf_sock_ops *ops,
				 struct tcp_sock *tp)
{
	__u64 arm = next_arm(trial);
	__u32 place = trial->slot * TRIAL_MAX_ARMS + arm;
	struct arm_tally *tally = bpf_map_lookup_elem(&cubic_tallies, &place);
	enum rule_outcome outcome = RULE_REFUSED;
	struct trial_member *member;

	if (!tally)
		return;
	member = member_of(ops, tp, true);
	if (member) {
		outcome = has_already(tp, trial->arms[arm]) ? RULE_TAKEN
							    : give(ops, trial->arms[arm]);
		if (outcome == RULE_TAKEN)
			member_begin(member, ops, tp, trial->serial, place);
		else
			member_release(member);
	}
	tally_count(tally->outcomes[outcome], 1);
}

static __always_inline void on_established(struct bpf_sock_ops *ops, struct tcp_sock *tp)
{
	const struct lineage *lineage = lineage_of(tp);
	struct rule_entry *entry = lineage ? entry_for(ops, lineage) : NULL;

	if (!entry)
		return;
	/* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): libbpf's switch on the size */
	if (BPF_CORE_READ_BITFIELD((struct inet_connection_sock *)tp, icsk_ca_setsockopt))
		tally_count(entry->outcomes[RULE_OWN_CHOICE], 1);
	else if (entry->serial)
		deal(entry, ops, tp);
	else
		tally_count(entry->outcomes[give(ops, entry->arms[0])], 1);
}

static __always_inline struct tcp_sock *socket_of(struct bpf_sock_ops *ops)
{
	struct bpf_sock *sk = ops->sk;

	return sk ? bpf_skc_to_tcp_sock(sk) : NULL;
}

/* Another program may have asked for this call, on a socket that is in no trial. */
static __always_inline void on_progress(struct bpf_sock_ops *ops)
{
	struct tcp_sock *tp = socket_of(ops);
	struct trial_member *member = tp ? member_of(ops, tp, false) : NULL;

	if (!member || !member->serial)
		return;
	if (ops->op == BPF_SOCK_OPS_PARSE_HDR_OPT_CB) {
		member_hears(member, ops, tp);
	} else if (ops->args[1] == BPF_TCP_CLOSE) {
		member_count(member, ops, tp);
		member_release(member);
	} else {
		member_finishing(member, ops, tp);
	}
}

static __always_inline bool is_ending(__u32 state)
{
	return state == BPF_TCP_CLOSE || state == BPF_TCP_FIN_WAIT1 || state == BPF_TCP_LAST_ACK;
}

/* It never writes the reply, which belongs to whichever other program answers a question. */
SEC("sockops")
int cubic_rules(struct bpf_sock_ops *ops)
{
	struct tcp_sock *tp;

	switch (ops->op) {
	case BPF_SOCK_OPS_ACTIVE_ESTABLISHED_CB:
	case BPF_SOCK_OPS_PASSIVE_ESTABLISHED_CB:
		tp = socket_of(ops);
		if (tp)
			on_established(ops, tp);
		break;
	case BPF_SOCK_OPS_STATE_CB:
		if (is_ending(ops->args[1]))
			on_progress(ops);
		break;
	case BPF_SOCK_OPS_PARSE_HDR_OPT_CB:
		on_progress(ops);
		break;
	default:
		break;
	}
	return 1;
}
