// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "preview.h"
#include "cubic/avoidance.h"
#include "cubic/decrease.h"
#include "profile/parameters.h"
#include "start/start.h"

/* Stretch ACKs: a round trip has this many, however large the window. */
#define ACKS_PER_ROUND 16
#define US_PER_S       1e6

/* One sender: Reno if it has no parameters. */
struct sender {
	const struct cubic_params *params;
	struct cubic curve; /* of which Reno has only ssthresh */
	double cwnd;        /* with its fraction */
};

int preview_event_parse(const char *word, enum preview_event *event, struct failure *failure)
{
	static const struct param events = {
		.key = "event",
		.type = PARAM_CHOICE,
		.max = PREVIEW_EVENTS - 1,
		.words = "loss early_loss ecn timeout repeated_loss",
	};
	__u32 index;

	if (param_parse(&events, word, false, &index, failure))
		return -1;
	*event = index;
	return 0;
}

static void reduce(struct sender *sender, enum cubic_signal signal, __u32 cwnd)
{
	struct cubic_congestion event = {.signal = signal, .flight = cwnd};
	struct cubic *curve = &sender->curve;

	if (fp_whole(curve->cwnd) != cwnd)
		curve->cwnd = fp_from(cwnd);
	if (sender->params)
		cubic_decrease(curve, sender->params, &event);
	else
		cubic_avoid_from(curve, fp_from(cubic_max(cwnd / 2, CUBIC_MIN_SSTHRESH)), 0);
	if (signal == CUBIC_TIMEOUT)
		cubic_time_out(curve, 1);
	sender->cwnd = (double)curve->cwnd / FP_ONE;
}

static void acknowledge(struct sender *sender, __u32 acked, __u32 gap_us, __u32 rtt_us)
{
	const struct cubic_params *params = sender->params;
	struct cubic *curve = &sender->curve;

	if (cubic_in_slow_start(curve))
		acked = cubic_slow_start(
			curve,
			params ? start_increment(CUBIC_SLOW_START, params, fp_whole(curve->cwnd))
			       : FP_ONE,
			acked);
	if (acked && params) {
		cubic_advance(curve, params, gap_us, rtt_us);
		cubic_grow(curve, params, acked, rtt_us);
	} else if (acked) {
		curve->cwnd += (cubic_fp)((double)fp_from(acked) / sender->cwnd);
	}
	sender->cwnd = (double)curve->cwnd / FP_ONE;
}

static void plot(struct preview_curve *curve, double time_us, double cwnd)
{
	curve->items[curve->count++] = (struct preview_point){time_us / US_PER_S, cwnd};
}

static void begin(struct sender *sender, const struct preview_path *path)
{
	enum cubic_signal signal = path->event == PREVIEW_ECN       ? CUBIC_ECN
				   : path->event == PREVIEW_TIMEOUT ? CUBIC_TIMEOUT
								    : CUBIC_LOSS;

	if (path->event == PREVIEW_EARLY_LOSS)
		reduce(sender, CUBIC_LOSS, path->cwnd + path->cwnd / 4);
	reduce(sender, signal, path->cwnd);
}

static void run(struct sender *sender, const struct preview_path *path, struct preview_curve *curve)
{
	__u32 rtt_us = path->rtt_ms * CUBIC_US_PER_MS, last_ack_us = 0, acked;
	double slice_us = path->seconds * US_PER_S / PREVIEW_SLICES, now_us = 0;
	double owed = 0; /* segments delivered and not yet acknowledged */
	double in_flight;
	unsigned int step = 0;

	begin(sender, path);
	in_flight = sender->cwnd;
	curve->count = 0;
	plot(curve, 0, path->cwnd);
	plot(curve, 0, sender->cwnd);

	for (int slice = 1; slice <= PREVIEW_SLICES; slice++) {
		bool reduced = false;

		if (now_us >= slice * slice_us)
			continue;
		while (now_us < slice * slice_us) {
			/* A round's ACKs are for what was sent in the round before. */
			if (step++ % ACKS_PER_ROUND == 0)
				in_flight = (__u32)sender->cwnd;
			now_us += (double)rtt_us / ACKS_PER_ROUND;
			owed += in_flight / ACKS_PER_ROUND;
			acked = (__u32)owed;
			owed -= acked;
			if (acked) {
				acknowledge(sender, acked, (__u32)now_us - last_ack_us, rtt_us);
				last_ack_us = (__u32)now_us;
			}

			if (path->event != PREVIEW_REPEATED_LOSS || sender->cwnd < path->cwnd + 1)
				continue;
			if (!reduced)
				plot(curve, now_us, sender->cwnd);
			reduce(sender, CUBIC_LOSS, (__u32)sender->cwnd);
			if (!reduced)
				plot(curve, now_us, sender->cwnd);
			reduced = true;
			step = 0;
		}
		plot(curve, now_us, sender->cwnd);
	}
}

void preview_cubic(const struct preview_path *path, const struct cubic_params *params,
		   struct preview_curve *curve)
{
	run(&(struct sender){.params = params}, path, curve);
}

void preview_reno(const struct preview_path *path, struct preview_curve *curve)
{
	run(&(struct sender){0}, path, curve);
}
