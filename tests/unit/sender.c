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

void sender_ack(struct sender *s, uint32_t acked, double gap_us, bool window_limited)
{
	struct cubic_ack ack = {
		.acked = acked,
		.srtt_us = s->rtt_us,
		.window_limited = window_limited,
		.paced = s->paced,
		.rtt_us = s->rtt_us,
		.min_rtt_us = s->min_rtt_us,
	};

	if (window_limited)
		s->nxt = s->una + s->window.cwnd;
	s->now_us += gap_us;
	s->una += acked;
	ack.now_us = (uint64_t)s->now_us;
	ack.snd_una = s->una;
	ack.snd_nxt = s->nxt;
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

void sender_signal(struct sender *s, enum cubic_signal signal)
{
	struct cubic_congestion event = {signal, s->window.cwnd, s->window.cwnd, s->una, s->others};

	s->before = s->flow;
	s->window = cubic_on_congestion(&s->flow, &s->params, &event);
}

bool sender_undo(struct sender *s, uint32_t prior_ssthresh)
{
	if (!cubic_undo(&s->flow, &s->before, s->window.cwnd))
		return false;
	s->window = (struct cubic_window){fp_whole(s->flow.cwnd), prior_ssthresh};
	return true;
}

void sender_retune(struct sender *s, struct cubic_params params)
{
	s->params = params;
}
