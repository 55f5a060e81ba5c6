// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "preview.h"
#include "cubic.h"
#include "profile/parameters.h"

/* Stretch ACKs: a round trip has this many, however large the window. */
#define ACKS_PER_ROUND 16
#define US_PER_S       1e6

/* One sender: Reno if it has no parameters. */
struct sender {
	const struct cubic_params *params;
	struct cubic_flow flow;
	struct cubic_window window;
	double cwnd; /* with its fraction */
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
	struct cubic_congestion event = {.signal = signal, .cwnd = cwnd, .flight = cwnd};

	if (sender->params) {
		sender->window = cubic_on_congestion(&sender->flow, sender->params, &event);
		sender->cwnd = (double)sender->flow.cwnd / FP_ONE;
	} else {
		sender->window.ssthresh = cubic_max(cwnd / 2, CUBIC_MIN_SSTHRESH);
		sender->cwnd = signal == CUBIC_TIMEOUT ? 1 : sender->window.ssthresh;
	}
}

static void acknowledge(struct sender *sender, const struct cubic_ack *ack)
{
	double room = sender->window.ssthresh - sender->cwnd;

	if (sender->params) {
		cubic_on_ack(&sender->flow, sender->params, ack, &sender->window);
		sender->cwnd = (double)sender->flow.cwnd / FP_ONE;
	} else if (room > 0) {
		sender->cwnd += ack->acked < room ? ack->acked : room;
	} else {
		sender->cwnd += ack->acked / sender->cwnd;
	}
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

	cubic_init(&sender->flow, (struct cubic_window){path->cwnd, path->cwnd});
	if (path->event == PREVIEW_EARLY_LOSS)
		reduce(sender, CUBIC_LOSS, path->cwnd + path->cwnd / 4);
	reduce(sender, signal, path->cwnd);
}

static void run(struct sender *sender, const struct preview_path *path, struct preview_curve *curve)
{
	struct cubic_ack ack = {
		.srtt_us = path->rtt_ms * CUBIC_US_PER_MS,
		.window_limited = true,
		.paced = true,
	};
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
			now_us += (double)ack.srtt_us / ACKS_PER_ROUND;
			owed += in_flight / ACKS_PER_ROUND;
			ack.now_us = (__u32)now_us;
			ack.acked = (__u32)owed;
			owed -= ack.acked;
			if (ack.acked)
				acknowledge(sender, &ack);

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
