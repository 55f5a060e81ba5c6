/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * Noticing a crowd that many peers share, as at the sender's own uplink. A new peer brings no
 * warning (crowding.h), so it is judged by what the latest start-ups to other peers found. Any busy
 * server has some crowded peers, so it is their share that counts.
 */
#ifndef CUBIC_CENSUS_H
#define CUBIC_CENSUS_H

#include "crowding.h"

/* A start-up that gets this far without meeting a crowd counts as clear. Smaller ones cannot tell.
 */
#define CENSUS_CLEAR_WINDOW 80
/* A crowd outweighs this many clear start-ups, so the score climbs if over a quarter meet one. */
#define CENSUS_CROWD_WEIGHT 3
#define CENSUS_WARNING      (3 * CENSUS_CROWD_WEIGHT)
#define CENSUS_MOST         (8 * CENSUS_CROWD_WEIGHT)

struct cubic_census {
	__u64 ends_us; /* the score lapses with the warning of the last crowd */
	__u64 score;
};

/* Whether the window has just grown from `before` to where the start-up counts as clear. */
CUBIC_INLINE bool census_cleared(const struct cubic_flow *flow, __u32 before)
{
	return before < CENSUS_CLEAR_WINDOW && fp_whole(flow->cwnd) >= CENSUS_CLEAR_WINDOW &&
	       flow->starting && !flow->crowded && flow->trial == CUBIC_TRIAL_NONE;
}

CUBIC_INLINE __u64 census_score(const struct cubic_census *census, __u64 now_us)
{
	return now_us < census->ends_us ? census->score : 0;
}

CUBIC_INLINE void census_on_clear(struct cubic_census *census)
{
	__u64 score = census->score;

	if (score)
		census->score = score - 1;
}

/* For a peer that has no warning yet, so that one peer alone cannot slow the others. */
CUBIC_INLINE void census_on_crowd(struct cubic_census *census, __u64 now_us)
{
	census->score = cubic_min(census_score(census, now_us) + CENSUS_CROWD_WEIGHT, CENSUS_MOST);
	census->ends_us = now_us + CROWDING_WARNING_US;
}

CUBIC_INLINE bool census_warns(const struct cubic_census *census, __u64 now_us)
{
	return census_score(census, now_us) >= CENSUS_WARNING;
}

#endif
