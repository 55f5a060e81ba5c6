/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Turning the kernel's pacing on and off. */
#ifndef CUBIC_PACE_H
#define CUBIC_PACE_H

#include "socket.h"

/* SO_MAX_PACING_RATE, which also turns pacing on. */
static __always_inline bool pace_is_applications(const struct sock *sk)
{
	return sk->sk_max_pacing_rate != ~0UL;
}

/* Turns off only what it turned on: fq's pacing and the application's stay as they are. */
static __always_inline void pace_set(struct sock *sk, bool wanted)
{
	struct cubic_socket *socket = socket_of(sk);

	if (wanted && sk->sk_pacing_status == SK_PACING_NONE) {
		sk->sk_pacing_status = SK_PACING_NEEDED;
		socket->pacing = true;
	} else if (!wanted && socket->pacing) {
		if (sk->sk_pacing_status == SK_PACING_NEEDED && !pace_is_applications(sk))
			sk->sk_pacing_status = SK_PACING_NONE;
		socket->pacing = false;
	}
}

/* Sets the rate until the next ACK, when the kernel works out its own again. */
static __always_inline void pace_flight(struct sock *sk, __u64 bytes_per_s)
{
	sk->sk_pacing_rate = cubic_min(bytes_per_s, sk->sk_max_pacing_rate);
}

#endif
