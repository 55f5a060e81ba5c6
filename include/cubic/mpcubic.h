/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * multipath=mpcubic (Kato et al., 2020), for N subflows. With b = 1 - beta and W_max the
 * connection's total, each follows
 *
 *	W(t) = C (t / N - K)^3 + W_max / N * (1 + b (N - 1)^2 / 4N),	K = cbrt(b W_max / C)
 *
 * so that the total moves like one CUBIC flow. docs/algorithm.md has the derivation.
 */
#ifndef CUBIC_MPCUBIC_H
#define CUBIC_MPCUBIC_H

#include "base/fixed.h"

#define MPCUBIC_MAX_SUBFLOWS 16
/* A loss leaves a subflow at least this share of its window, in thousandths. */
#define MPCUBIC_FLOOR       125
#define MPCUBIC_WHOLE_SHARE 256
/* A subflow runs as if alone once it has this many times the others' sum, for each of them. */
#define MPCUBIC_LEAD 4
/* A subflow that has had no ACK for this long, or for four of its round trips, is idle. */
#define MPCUBIC_IDLE_US 500000

/* The subflows of one connection. The caller serializes access. */
struct mpcubic_group {
	__u32 members;                      /* a bit for each slot in use */
	__u32 window[MPCUBIC_MAX_SUBFLOWS]; /* segments in use */
	__u64 idle_at_us[MPCUBIC_MAX_SUBFLOWS];
	__u64 reduced_us; /* the last congestion event: when, */
	__u32 reducer;    /* in which slot, */
	__u32 allowed;    /* and the total that it called for */
};

/* What one subflow needs to know of the rest. All zero for a flow that is alone. */
struct mpcubic_others {
	__u32 count;
	__u32 window;
	__u32 allowed; /* the total that another subflow's event has just called for, or 0 */
};

/* Takes a free slot and returns it, or -1 if there is none. The subflow starts out idle. */
CUBIC_INLINE int mpcubic_join(struct mpcubic_group *group)
{
	for (int slot = 0; slot < MPCUBIC_MAX_SUBFLOWS; slot++) {
		if (!(group->members & (1U << slot))) {
			group->members |= 1U << slot;
			return slot;
		}
	}
	return -1;
}

/* Frees a slot. Returns true if it was the last one in use. */
CUBIC_INLINE bool mpcubic_leave(struct mpcubic_group *group, __u32 slot)
{
	slot %= MPCUBIC_MAX_SUBFLOWS;
	group->members &= ~(1U << slot);
	group->idle_at_us[slot] = 0;
	return !group->members;
}

/*
 * The paper assumes paths that are alike. A subflow that carries nearly everything would be held
 * below its own path's capacity, so it is told of no others.
 */
CUBIC_INLINE struct mpcubic_others mpcubic_rivals(__u32 own, struct mpcubic_others others)
{
	return own < (__u64)MPCUBIC_LEAD * others.count * others.window
		       ? others
		       : (struct mpcubic_others){0};
}

/* Records a subflow's window, and returns the sum of the others that are not idle. */
CUBIC_INLINE struct mpcubic_others mpcubic_exchange(struct mpcubic_group *group, __u32 slot,
						    __u32 window, __u64 now_us, __u32 srtt_us)
{
	__u64 total = 0;
	__u32 count = 0;

	slot %= MPCUBIC_MAX_SUBFLOWS;
	group->idle_at_us[slot] = 0;
	for (int i = 0; i < MPCUBIC_MAX_SUBFLOWS; i++) {
		/* 1 if now_us is earlier; arithmetic spares the verifier 2^16 paths. */
		__u64 active = (now_us - group->idle_at_us[i]) >> 63;

		count += active;
		total += active * group->window[i];
	}
	group->window[slot] = window;
	group->idle_at_us[slot] = now_us + cubic_max(4ULL * srtt_us, MPCUBIC_IDLE_US);
	/* A loss shows a round trip after its packet left, and later if it may be reordering. */
	if (group->reducer != slot && now_us - group->reduced_us < srtt_us + srtt_us / 2ULL &&
	    count)
		return (struct mpcubic_others){count, cubic_min(total, ~0U), group->allowed};
	return mpcubic_rivals(window, (struct mpcubic_others){count, cubic_min(total, ~0U), 0});
}

/* Records a congestion event, which the others' losses of the same round trip will be part of. */
CUBIC_INLINE void mpcubic_announce(struct mpcubic_group *group, __u32 slot, __u32 allowed,
				   __u64 now_us)
{
	group->reduced_us = now_us;
	group->reducer = slot;
	group->allowed = allowed;
}

/*
 * A subflow's part of one flow's Reno-friendly increase, out of MPCUBIC_WHOLE_SHARE: its part of
 * the total window. Equal parts would leave the subflow on the best path half a flow however poor
 * the other paths are.
 */
CUBIC_INLINE __u8 mpcubic_share(__u32 own, struct mpcubic_others others)
{
	return 1 + own * (MPCUBIC_WHOLE_SHARE - 2ULL) / cubic_max((__u64)own + others.window, 1);
}

/* A subflow's plateau: (8 + b) / 16 of the total for two subflows, and all of it for one. */
CUBIC_INLINE cubic_fp mpcubic_plateau(cubic_fp total, __u32 n, __u32 beta)
{
	return fp_share(total, 4 * n * CUBIC_MILLI + (CUBIC_MILLI - beta) * (n - 1) * (n - 1),
			4 * n * n * CUBIC_MILLI);
}

/* The total that a congestion event calls for, in segments. */
CUBIC_INLINE __u32 mpcubic_allowed(__u32 own, struct mpcubic_others others, __u32 beta)
{
	return cubic_clamp(((__u64)own + others.window) * beta / CUBIC_MILLI, 1, ~0U);
}

/*
 * What a loss leaves of a subflow's window: b of the total comes off it, down to the floor. One
 * overflow often hits several subflows, and is one event: the later ones give up only what the
 * first could not.
 */
CUBIC_INLINE cubic_fp mpcubic_decrease(cubic_fp own, struct mpcubic_others others, __u32 beta)
{
	cubic_fp total = fp_add(own, fp_from(others.window));
	cubic_fp excess = others.allowed ? fp_sub(total, fp_from(others.allowed))
					 : fp_scale(total, CUBIC_MILLI - beta);

	return cubic_max(fp_sub(own, excess), fp_scale(own, cubic_min(beta, MPCUBIC_FLOOR)));
}

#endif
