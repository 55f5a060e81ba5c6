/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* When a flow is paced, and how fast where the sender's own rule will not do. */
#ifndef CUBIC_PACING_H
#define CUBIC_PACING_H

#include "state.h"

/* Senders pace in bursts of about 1 ms, so on a shorter path timers cost much and spread little. */
#define PACING_MIN_RTT_US 2000
/* A window that any queue can take at once, and that pacing would only delay. */
#define PACING_SMALL_WINDOW 32
/* Windows per round trip, in percent: Linux's own rates in slow start and after it. */
#define PACING_PROBING_GAIN 200
#define PACING_STEADY_GAIN  120
/* A measured rate is exceeded a little, so that a faster path shows, and bounded in windows. */
#define PACING_MEASURED_GAIN 110
#define PACING_LEAST_GAIN    80
#define PACING_MOST_GAIN     400
#define PACING_MAX_BACKOFF   6
/* The longest wait between two segments under lasting ECN marks. */
#define PACING_MAX_WAIT_US 1000000

/* Whether the additions that need pacing at every start may act on this path. */
CUBIC_INLINE bool pacing_available(const struct cubic_params *params, __u32 min_rtt_us)
{
	return params->pacing != CUBIC_PACE_OFF && min_rtt_us >= PACING_MIN_RTT_US;
}

/*
 * ACKs space a flow's packets, except in slow start and while a window is being filled: one on
 * trial, or one that a recovery has just left half empty.
 */
CUBIC_INLINE void pacing_on_ack(struct cubic_flow *flow, const struct cubic_params *params,
				const struct cubic_ack *ack, __u32 ssthresh, bool recovered)
{
	__u32 cwnd = fp_whole(flow->cwnd);
	__u64 unused = fp_sub(cwnd, (ack->snd_nxt - ack->snd_una) / flow->mss);
	bool slow_start = cwnd < ssthresh && cwnd > PACING_SMALL_WINDOW;
	bool filling = recovered ? unused > PACING_SMALL_WINDOW
				 : flow->bursting && ack->waiting &&
					   unused > PACING_SMALL_WINDOW + (__u64)ack->acked;

	flow->backoff = 0;
	flow->bursting = (flow->trial != CUBIC_TRIAL_NONE || slow_start || filling) &&
			 pacing_available(params, ack->min_rtt_us);
}

/* What start-up has measured of the bottleneck: its time per segment, or 0. */
CUBIC_INLINE __u32 pacing_segment_ns(const struct cubic_flow *flow)
{
	return flow->starting && flow->startup.delay.variant == CUBIC_SS_FULLPIPE
		       ? flow->startup.pipe.segment_ns
		       : 0;
}

/*
 * A flight leaves an idle sender. After less than a pause it is paced only where that costs no
 * time: at a rate that is known to be about the bottleneck's.
 */
CUBIC_INLINE void pacing_on_send(struct cubic_flow *flow, const struct cubic_params *params,
				 const struct cubic_ack *send, bool paused)
{
	bool on_trial = flow->trial != CUBIC_TRIAL_NONE;
	bool large = fp_whole(flow->cwnd) > PACING_SMALL_WINDOW;

	if (paused)
		flow->bursting = on_trial || large;
	else if (on_trial || !flow->full_rounds)
		flow->bursting = pacing_available(params, send->min_rtt_us) &&
				 (on_trial || (large && (flow->filled || pacing_segment_ns(flow))));
}

/* RFC 9438 section 4.6: each ECN-Echo that finds one segment left halves the rate again. */
CUBIC_INLINE void pacing_on_congestion(struct cubic_flow *flow,
				       const struct cubic_congestion *event)
{
	if (event->signal != CUBIC_ECN || event->cwnd > 1)
		flow->backoff = 0;
	else if (flow->backoff < PACING_MAX_BACKOFF)
		flow->backoff++;
}

CUBIC_INLINE bool pacing_wanted(const struct cubic_flow *flow, const struct cubic_params *params)
{
	return flow->backoff || params->pacing == CUBIC_PACE_ALWAYS ||
	       (params->pacing == CUBIC_PACE_BURSTS && flow->bursting);
}

/*
 * Bytes per second for the flight that leaves an idle sender, which has no ACKs to go by. The
 * smoothed RTT still holds a queue that is gone, so the minimum sets the pace. cwnd * mss is below
 * 2^48 and the gain below 2^9.
 */
CUBIC_INLINE __u64 pacing_rate(const struct cubic_flow *flow, __u16 mss, __u32 srtt_us,
			       __u32 min_rtt_us)
{
	__u64 bytes = (__u64)fp_whole(flow->cwnd) * mss;
	__u64 gain = flow->filled ? PACING_STEADY_GAIN : PACING_PROBING_GAIN;
	__u32 segment_ns = pacing_segment_ns(flow);

	if (flow->backoff)
		return mss * CUBIC_US_PER_S /
		       cubic_clamp((__u64)srtt_us << flow->backoff, 1, PACING_MAX_WAIT_US);
	if (segment_ns)
		gain = cubic_clamp((__u64)min_rtt_us * CUBIC_NS_PER_US * PACING_MEASURED_GAIN /
					   segment_ns / fp_whole(flow->cwnd),
				   PACING_LEAST_GAIN, PACING_MOST_GAIN);
	return cubic_clamp(bytes * gain / cubic_max(min_rtt_us, 1), 1, ~0U) *
	       (CUBIC_US_PER_S / 100);
}

#endif
