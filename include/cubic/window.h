/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* RFC 9438's variables, under the names of section 4.1.2, and what moves them apart from ACKs. */
#ifndef CUBIC_WINDOW_H
#define CUBIC_WINDOW_H

#include "abi/phase.h"
#include "curve.h"

#define CUBIC_MIN_SSTHRESH   2
#define CUBIC_INITIAL_WINDOW 10

struct cubic {
	cubic_fp cwnd; /* at least 1 */
	cubic_fp ssthresh;
	cubic_fp cwnd_prior;
	cubic_fp w_max; /* 0 while undefined: the next epoch then starts on its plateau */
	cubic_fp w_est;
	__u64 t_us; /* t_current - t_epoch, counting only time limited by the window */
	__u32 k_ticks;
	__u16 c;          /* the parameters that the epoch's curve was drawn with */
	__u8 variant : 2; /* enum cubic_curve */
	__u8 in_epoch : 1;
	__u8 subflows : 5; /* N in mpcubic.h; 1 for an uncoupled flow */
	__u8 share;        /* mpcubic_share(), if there are several */
};

CUBIC_INLINE bool cubic_in_slow_start(const struct cubic *cubic)
{
	return cubic->cwnd < cubic->ssthresh;
}

/* W_cubic(t + ahead). N coupled subflows each run through the curve at 1/N of the pace. */
CUBIC_INLINE cubic_fp cubic_w_cubic(const struct cubic *cubic, __u32 ahead_us)
{
	return curve_w_cubic(cubic->c, cubic->w_max, cubic->k_ticks,
			     curve_ticks(cubic->t_us + ahead_us) / cubic->subflows);
}

/* Chooses K and t so that the curve passes through cwnd now, and keeps W_max. */
CUBIC_RARE void cubic_join_curve(struct cubic *cubic, const struct cubic_params *params)
{
	bool below = cubic->cwnd < cubic->w_max;
	__u32 distance = curve_distance(params->c, below ? cubic->w_max - cubic->cwnd
							 : cubic->cwnd - cubic->w_max);

	cubic->c = params->c;
	cubic->variant = params->curve;
	cubic->k_ticks = below ? distance : 0;
	cubic->t_us = below ? 0 : curve_us(distance) * cubic->subflows;
}

/* Ends the epoch. The next one starts from the window that it finds, and aims at `w_max`. */
CUBIC_INLINE void cubic_end_epoch(struct cubic *cubic, cubic_fp w_max)
{
	cubic->in_epoch = false;
	cubic->w_max = w_max;
	cubic->w_est = cubic->t_us = cubic->k_ticks = 0;
}

/* Goes on in avoidance from `cwnd`, with no congestion event. */
CUBIC_INLINE void cubic_avoid_from(struct cubic *cubic, cubic_fp cwnd, cubic_fp w_max)
{
	cubic->cwnd = cubic->ssthresh = cwnd;
	cubic_end_epoch(cubic, w_max);
}

/*
 * Goes on from a smaller window after a pause (RFC 5681 section 4.1, RFC 7661 section 4.4.3). The
 * curve stays where it is, and stands still until slow start is back at ssthresh.
 */
CUBIC_INLINE void cubic_restart(struct cubic *cubic, __u32 cwnd)
{
	cubic->ssthresh = cubic_max(cubic->ssthresh, cubic->cwnd - cubic->cwnd / 4);
	cubic->cwnd = fp_from(cwnd);
}

/* The same bytes in segments of another size. Sizes are below 2^16. Saturates. */
CUBIC_GLOBAL cubic_fp cubic_in_segments_of(cubic_fp window, __u32 old_mss, __u32 new_mss)
{
	__u64 scaled = (window >> 16) * old_mss / new_mss;

	return scaled >> 48 ? FP_MAX : scaled << 16;
}

/*
 * W_max is bytes that the path held, so the curve is redrawn towards the same bytes. The window
 * never gains bytes or segments (RFC 5681 section 3.1).
 */
CUBIC_INLINE void cubic_change_mss(struct cubic *cubic, const struct cubic_params *params,
				   __u32 old_mss, __u32 new_mss)
{
	bool avoiding = !cubic_in_slow_start(cubic);

	cubic->cwnd = cubic_clamp(cubic_in_segments_of(cubic->cwnd, old_mss, new_mss), FP_ONE,
				  cubic->cwnd);
	if (avoiding)
		cubic->ssthresh = cubic_min(cubic->ssthresh, cubic->cwnd);
	cubic->w_max = cubic_in_segments_of(cubic->w_max, old_mss, new_mss);
	cubic->cwnd_prior = cubic_in_segments_of(cubic->cwnd_prior, old_mss, new_mss);
	if (cubic->in_epoch) {
		cubic->w_est = cubic->cwnd;
		cubic_join_curve(cubic, params);
	}
}

#endif
