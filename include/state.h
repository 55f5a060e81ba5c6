/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the algorithm remembers of a flow. All of it fits the socket, beside the adapter's part. */
#ifndef CUBIC_STATE_H
#define CUBIC_STATE_H

#include "curve.h"
#include "events.h"

#define CUBIC_MIN_SSTHRESH   2
#define CUBIC_INITIAL_WINDOW 10
#define CUBIC_NO_RTT         0xffffffffU

/* Congestion avoidance, under the names of RFC 9438 section 4.1.2. */
struct cubic_epoch {
	cubic_fp w_max; /* 0 while undefined: the next epoch then starts on its plateau */
	cubic_fp w_est; /* after a timeout or a retreat, the exact ssthresh, where it will start */
	cubic_fp cwnd_prior;
	__u64 t_us; /* t_current - t_epoch, counting only time limited by the window */
	__u32 k_ticks;
	__u16 c; /* the parameters that the curve was drawn with; 0 outside an epoch */
	__u8 curve;
};

/* The RTTs of start-up's rounds, under the names of RFC 9406 section 4.2. */
struct cubic_delay {
	__u32 last_min_rtt_us;
	__u32 min_rtt_us;
	__u32 css_baseline_us;
	__u8 samples;  /* in this round; stops counting once there are enough */
	__u8 ended;    /* rounds since CSS or PIPE_CHECK began */
	__u8 suspects; /* slices in a row that hinted at other traffic */
	__u8 variant;  /* the slow_start that measured all this */
};

/* slow_start=hystart: the closely spaced ACKs that open a round. */
struct cubic_train {
	__u32 start_us;
	__u32 end_us;
};

/* slow_start=fullpipe: the path's capacity, measured over slices of the ACK stream. */
struct cubic_pipe {
	__u32 slice_start_us;
	__u32 slice_rtt_us; /* the sample at its start; 0 between slices */
	__u32 slice_acked;
	__u32 last_rtt_us;
	__u32 earlier_rtt_us;   /* the sample before that */
	__u32 noise_us;         /* the largest lasting step up in RTT */
	__u32 segment_ns;       /* the bottleneck's time per segment; 0 if unknown */
	__u32 round_segment_ns; /* the shortest that this round has shown behind a queue */
};

struct cubic_startup {
	struct cubic_delay delay;
	union {
		struct cubic_train train;
		struct cubic_pipe pipe;
	};
};

/* How much of its window the flow uses, round trip by round trip. */
struct cubic_usage {
	__u32 round_end;    /* the sequence number that was next to send when the round began */
	__u32 round_bytes;  /* in flight then; 0 once they are all acknowledged */
	__u32 pipe_ack;     /* RFC 7661: the most segments acknowledged in a recent round */
	__u32 validated_ms; /* when the window was last in use */
};

/* A window is on trial while no round trip has shown that the path can carry it. */
enum cubic_trial {
	CUBIC_TRIAL_NONE,
	CUBIC_TRIAL_KEPT,        /* RFC 7661's non-validated phase */
	CUBIC_TRIAL_UNVALIDATED, /* RFC 9959's phases of these names */
	CUBIC_TRIAL_VALIDATING,
	CUBIC_TRIAL_FAILED, /* the path has become slower, and the window is on its way down */
};

struct cubic_flow {
	cubic_fp cwnd; /* the sender's window and the fraction carried; at least 1 */
	__u32 last_ack_us;
	__u32 trial_rtt_us; /* the smoothed RTT when the trial began */
	struct cubic_usage usage;
	__u16 mss;            /* what the windows here count in; 0 before the first ACK */
	__u8 phase;           /* enum cubic_phase */
	__u8 share;           /* mpcubic_share(), if there are several subflows */
	__u8 subflows : 5;    /* N in mpcubic.h; 1 for an uncoupled flow */
	__u8 exit : 3;        /* enum cubic_exit */
	__u8 trial : 3;       /* enum cubic_trial */
	__u8 backoff : 3;     /* see pacing_rate() */
	__u8 full_rounds : 2; /* begun since the window was last out of use; stops at 3 */
	bool starting;        /* in start-up: the first slow start, or one that replaces it */
	__u8 unproven : 1;    /* start-up ended on delay, and there has been no congestion since */
	__u8 crowded : 1;     /* it has found other traffic at the bottleneck */
	__u8 siblings : 3;    /* connections to the same peer that opened with it; stops at 7 */
	__u8 warned : 1;      /* flows just before it had: one to its peer, or many to others */
	__u8 filled : 1;      /* the window has been seen to fill the path */
	__u8 bursting : 1;    /* the flow would send a burst unless it is paced */
	/* Start-up needs no curve. */
	union {
		struct cubic_startup startup; /* while starting */
		struct cubic_epoch epoch;     /* afterwards */
	};
};

/* W_cubic(t + ahead). N coupled subflows each run through the curve at 1/N of the pace. */
CUBIC_INLINE cubic_fp cubic_w_cubic(const struct cubic_flow *flow, __u32 ahead_us)
{
	const struct cubic_epoch *epoch = &flow->epoch;

	return curve_w_cubic(epoch->c, epoch->w_max, epoch->k_ticks,
			     curve_ticks(epoch->t_us + ahead_us) / flow->subflows);
}

/* Chooses K and t so that the curve passes through cwnd now, and keeps W_max. */
CUBIC_RARE void cubic_join_curve(struct cubic_flow *flow, const struct cubic_params *params)
{
	struct cubic_epoch *epoch = &flow->epoch;
	bool below = flow->cwnd < epoch->w_max;
	__u32 distance = curve_distance(params->c, below ? epoch->w_max - flow->cwnd
							 : flow->cwnd - epoch->w_max);

	epoch->c = params->c;
	epoch->curve = params->curve;
	epoch->k_ticks = below ? distance : 0;
	epoch->t_us = below ? 0 : curve_us(distance) * flow->subflows;
}

/* Ends start-up, if the flow is in it, with W_max undefined (section 4.10). */
CUBIC_INLINE void cubic_end_startup(struct cubic_flow *flow, enum cubic_exit cause)
{
	if (!flow->starting)
		return;
	flow->starting = false;
	flow->exit = cause;
	flow->epoch = (struct cubic_epoch){.cwnd_prior = flow->cwnd};
}

/* Takes the sender's window, if it differs, as the place from which the next epoch starts. */
CUBIC_INLINE void cubic_adopt_cwnd(struct cubic_flow *flow, __u32 cwnd)
{
	if (cwnd == fp_whole(flow->cwnd))
		return;
	flow->cwnd = fp_from(cubic_max(cwnd, 1));
	if (!flow->starting)
		flow->epoch.c = 0;
}

/* Between a congestion event and the first ACK after its recovery. */
CUBIC_INLINE bool cubic_recovering(const struct cubic_flow *flow)
{
	return flow->phase == CUBIC_RECOVERY || flow->phase == CUBIC_RETREAT;
}

/* The phase to show: a trial hides the one that runs beneath it. */
CUBIC_INLINE enum cubic_phase cubic_shown_phase(const struct cubic_flow *flow)
{
	if (flow->trial == CUBIC_TRIAL_NONE)
		return flow->phase;
	if (flow->trial == CUBIC_TRIAL_FAILED)
		return CUBIC_RETREAT;
	return flow->trial == CUBIC_TRIAL_KEPT ? CUBIC_KEPT : CUBIC_RESUMING;
}

#endif
