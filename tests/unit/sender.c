// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "sender.h"

double real(cubic_fp window)
{
	return (double)window / (double)FP_ONE;
}

double sender_k(const struct sender *s)
{
	return ldexp(s->flow.epoch.k_ticks, -CURVE_TICK_SHIFT);
}

static struct sender sender_open(struct cubic_window window, uint32_t rtt_us)
{
	/* The clock and the sequence numbers both wrap early in every test. */
	struct sender s = {
		.params = CUBIC_DEFAULT_PARAMS,
		.window = window,
		.now_us = 4294967296.0 - 300 * MS,
		.rtt_us = rtt_us,
		.min_rtt_us = rtt_us,
		.una = -50,
		.nxt = -50,
		.mss = 1,
	};

	cubic_init(&s.flow, window);
	return s;
}

struct sender sender_new(uint32_t rtt_us)
{
	return sender_open((struct cubic_window){10, CUBIC_NO_SSTHRESH}, rtt_us);
}

struct sender sender_at(uint32_t cwnd, uint32_t rtt_us)
{
	return sender_open((struct cubic_window){cwnd, cwnd}, rtt_us);
}

struct cubic_ack sender_event(const struct sender *s)
{
	return (struct cubic_ack){
		.now_us = (uint64_t)s->now_us,
		.srtt_us = s->rtt_us,
		.min_rtt_us = s->min_rtt_us,
		.snd_una = s->una,
		.snd_nxt = s->nxt,
		.waiting = s->waiting,
		.mss = s->mss,
		.paced = s->paced,
	};
}

void sender_ack(struct sender *s, uint32_t acked, double gap_us, bool window_limited)
{
	struct cubic_ack ack;

	if (window_limited)
		s->nxt = s->una + s->window.cwnd * s->mss;
	s->now_us += gap_us;
	s->una += acked * s->mss;
	ack = sender_event(s);
	ack.acked = acked;
	ack.rtt_us = s->rtt_us;
	ack.window_limited = window_limited;
	cubic_on_ack(&s->flow, &s->params, &ack, &s->window);
}

void sender_round(struct sender *s, uint32_t per_ack)
{
	uint32_t sent = s->window.cwnd;

	for (uint32_t left = sent, acked; left; left -= acked) {
		acked = cubic_min(left, per_ack);
		sender_ack(s, acked, (double)s->rtt_us * acked / sent, true);
	}
}

void sender_run(struct sender *s, uint64_t duration_us, uint32_t per_ack)
{
	double end_us = s->now_us + (double)duration_us;

	while (s->now_us < end_us) {
		uint32_t acked = cubic_min(per_ack, s->window.cwnd);

		sender_ack(s, acked, (double)s->rtt_us * acked / s->window.cwnd, true);
	}
}

void sender_signal_at(struct sender *s, enum cubic_signal signal, uint32_t flight)
{
	struct cubic_congestion event = {
		.signal = signal,
		.cwnd = s->window.cwnd,
		.flight = flight,
		.peak = flight,
		.snd_una = s->una,
		.others = s->others,
		.queued = delay_queued(s->rtt_us, s->min_rtt_us),
	};

	s->before = s->flow;
	s->landing = landing_begin(&s->flow, &s->params, &event);
	s->window = cubic_on_congestion(&s->flow, &s->params, &event);
}

void sender_signal(struct sender *s, enum cubic_signal signal)
{
	sender_signal_at(s, signal, s->window.cwnd);
}

uint32_t sender_repair(struct sender *s, uint32_t duration_us, uint32_t delivered, uint32_t lost)
{
	struct cubic_repair repair = {duration_us, s->rtt_us, s->min_rtt_us, delivered, lost};
	uint32_t outcomes = cubic_on_repair(&s->flow, &s->landing, &s->params, &repair);

	s->now_us += duration_us;
	s->window.cwnd = s->window.ssthresh = fp_whole(s->flow.cwnd);
	return outcomes;
}

bool sender_undo(struct sender *s, uint32_t prior_ssthresh)
{
	if (!cubic_undo(&s->flow, &s->before, s->window.cwnd))
		return false;
	s->window = (struct cubic_window){fp_whole(s->flow.cwnd), prior_ssthresh};
	return true;
}

uint32_t sender_idle(struct sender *s, uint64_t duration_us)
{
	struct cubic_ack send;

	s->now_us += (double)duration_us;
	s->window =
		(struct cubic_window){10, cubic_max(s->window.ssthresh, s->window.cwnd * 3 / 4)};
	send = sender_event(s);
	return cubic_on_send(&s->flow, &s->params, &send, &s->window);
}
