/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the controller keeps for each socket. */
#ifndef CUBIC_SOCKET_H
#define CUBIC_SOCKET_H

#include "abi/maps.h"
#include "cubic.h"
#include "tcp.h"

#define SOCKET_CE_MASK 0xffff

/*
 * What an ACK needs, in the socket's private bytes, which are zero before init and after release.
 * The parameters stay in their map, and what only congestion needs is in struct cubic_history.
 */
struct cubic_socket {
	struct cubic_flow flow;
	__u64 id;                        /* the key in cubic_flows; never 0 once the flow is open */
	__u32 last_srtt : TCP_SRTT_BITS; /* for tcp_rtt_sample_us() */
	__u32 refreshed : 8;             /* when on_round() last rewrote the record */
	__u32 delivered_ce : 16; /* the low bits of the kernel's count, as last accounted for */
	__u32 outcomes : CUBIC_OUTCOMES;
	__u32 reducing : 1; /* ssthresh was called, and set_state is about to say why */
	__u32 undoable : 1; /* the last reduction has not been undone */
	__u32 has_history : 1;
	__u32 coupled : 1;
	__u32 shown : 1; /* no ACK has come since the record was written */
	__u32 exit_counted : 1;
	__u32 pacing : 1;    /* we turned it on */
	__u32 asked : 1;     /* for the peer's entry */
	__u32 borrowed : 1;  /* and have it */
	__u32 unsaved : 1;   /* the window has been in use since the entry was last written */
	__u32 retreated : 1; /* so what this flow proved is not to be trusted */
};

_Static_assert(sizeof(struct cubic_socket) <= ICSK_CA_PRIV_SIZE, "too large for icsk_ca_priv");

/* A subflow's connection. */
struct cubic_connection {
	__u32 netns;
	__u32 token;
};

/* The rest, in socket storage that a flow gets at its first congestion event or when coupled. */
struct cubic_history {
	struct cubic_flow before; /* the last congestion event */
	struct cubic_landing landing;
	__u32 began_us; /* when it came, and the kernel's totals before its losses */
	__u32 delivered;
	__u32 lost;
	bool ecn; /* that event's cause */
	__u8 slot;
	struct cubic_connection connection;
	__u32 congestion_events;
	__u32 timeouts;
	__u32 undos;
};

struct {
	__uint(type, BPF_MAP_TYPE_SK_STORAGE);
	__uint(map_flags, BPF_F_NO_PREALLOC);
	__type(key, int);
	__type(value, struct cubic_history);
} cubic_histories SEC(".maps");

const volatile struct cubic_identity identity SEC(CUBIC_IDENTITY_MAP) = {
	.magic = CUBIC_MAGIC,
	.layout = CUBIC_LAYOUT,
	.version = CUBIC_VERSION,
};

/*
 * The token of the MPTCP connection that this is a subflow of, or 0. Kernels may lack MPTCP. The
 * identity is frozen, so where it says so the verifier drops the probe reads unseen.
 */
static __always_inline __u32 socket_mptcp_token(struct sock *sk)
{
	struct mptcp_subflow_context *subflow;

	if (identity.no_probe_read || !bpf_core_field_exists(tcp_sk(sk)->is_mptcp) ||
	    !tcp_sk(sk)->is_mptcp)
		return 0;
	subflow = BPF_CORE_READ(inet_csk(sk), icsk_ulp_data);
	return BPF_CORE_READ(subflow, token);
}

static __always_inline struct cubic_socket *socket_of(struct sock *sk)
{
	return (struct cubic_socket *)inet_csk(sk)->icsk_ca_priv;
}

/* The kernel also calls before init and after release, with the private bytes all zero. */
static __always_inline bool is_open(struct sock *sk)
{
	return socket_of(sk)->id;
}

/* The socket's history, or NULL if it has none. */
static __always_inline struct cubic_history *history_find(struct sock *sk)
{
	if (!socket_of(sk)->has_history)
		return NULL;
	return bpf_sk_storage_get(&cubic_histories, sk, NULL, 0);
}

/* The socket's history, made if need be; NULL if memory is short. */
static __always_inline struct cubic_history *history_get(struct sock *sk)
{
	struct cubic_history *history =
		bpf_sk_storage_get(&cubic_histories, sk, NULL, BPF_SK_STORAGE_GET_F_CREATE);

	if (history)
		socket_of(sk)->has_history = true;
	return history;
}

/* The storage belongs to the socket, which may outlive its use of this controller. */
static __always_inline void history_drop(struct sock *sk)
{
	if (socket_of(sk)->has_history)
		bpf_sk_storage_delete(&cubic_histories, sk);
}

#endif
