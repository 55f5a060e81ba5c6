// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "path.h"

#include <stdlib.h>

#define JITTER_PERIOD_US 50000
#define DELAYED_ACK_US   40000
#define LEAST_TIMEOUT_US 200000
#define GIVE_UP_BDP      20
#define RING_SIZE        (1U << 17)

struct packet {
	double sent_us;
	double acked_us;
};

static double segment_us(const struct path *path)
{
	return 1500 * 8 / path->mbit;
}

double path_bdp(const struct path *path)
{
	return path->rtt_ms * MS / segment_us(path);
}

struct path path_random(uint64_t *seed)
{
	for (;;) {
		struct path path = {
			.mbit = random_scale(seed, 10, 400),
			.rtt_ms = random_scale(seed, 10, 600),
			.per_ack = random_between(seed, 1, 4),
			.paced = random_between(seed, 0, 1),
			.seed = random_next(seed),
		};

		if (path_bdp(&path) >= 40 && path_bdp(&path) <= 3000)
			return path;
	}
}

struct connection path_connect(struct path path, struct cubic_params params)
{
	struct connection c = {
		.path = path,
		.s = sender_new((uint32_t)(path.rtt_ms * MS)),
		.srtt_us = path.rtt_ms * MS,
		.ring = malloc(RING_SIZE * sizeof(*c.ring)),
	};

	assert_non_null(c.ring);
	c.s.params = params;
	c.s.now_us = 0;
	c.s.una = c.s.nxt = 0;
	return c;
}

void path_close(struct connection *c)
{
	free(c->ring);
}

static bool is_paced(const struct connection *c)
{
	return c->path.paced || pacing_wanted(&c->s.flow, &c->s.params);
}

static struct cubic_ack event_now(const struct connection *c)
{
	struct cubic_ack event = sender_event(&c->s);

	event.srtt_us = (uint32_t)c->srtt_us;
	event.waiting = c->written - c->s.nxt;
	event.peak = c->s.nxt - c->s.una;
	event.paced = is_paced(c);
	return event;
}

void path_cut(struct connection *c, uint32_t cwnd)
{
	struct cubic_window *window = &c->s.window;

	window->ssthresh = cubic_max(window->ssthresh, window->cwnd / 2 + window->cwnd / 4);
	window->cwnd = cubic_clamp(cwnd, cubic_min(window->cwnd, 10), window->cwnd);
}

static void restart(struct connection *c)
{
	double timeouts = (c->s.now_us - c->last_send_us) / (c->srtt_us + LEAST_TIMEOUT_US);
	struct cubic_ack send = event_now(c);

	if (timeouts > 1)
		path_cut(c, (uint32_t)ldexp(c->s.window.cwnd, -(int)fmin(timeouts, 32)));
	c->outcomes |= cubic_on_send(&c->s.flow, &c->s.params, &send, &c->s.window);
	if (c->s.flow.bursting)
		c->per_us = 1500 * 1e6 /
			    (double)pacing_rate(&c->s.flow, 1500, send.srtt_us, send.min_rtt_us);
}

static void send_packet(struct connection *c)
{
	struct sender *s = &c->s;
	double back_us;

	if (s->nxt == s->una)
		restart(c);
	c->link_free_us = fmax(c->link_free_us, s->now_us) + segment_us(&c->path);
	c->queue_bdp = fmax(c->queue_bdp, (c->link_free_us - s->now_us) / (c->path.rtt_ms * MS));
	back_us = c->link_free_us + c->path.rtt_ms * MS;
	if (c->redraw_us <= back_us) {
		c->jitter_us = c->path.jitter_ms * random_between(&c->path.seed, 0, MS);
		c->redraw_us = (floor(back_us / JITTER_PERIOD_US) + 1) * JITTER_PERIOD_US;
	}
	back_us += c->jitter_us + (s->nxt + 1 == c->written ? c->think_ms * MS : 0);
	if (c->path.bunch_ms > 0)
		back_us = ceil(back_us / MS / c->path.bunch_ms) * c->path.bunch_ms * MS;
	c->last_ack_us = fmax(c->last_ack_us, back_us);
	c->ring[s->nxt++ % RING_SIZE] = (struct packet){s->now_us, c->last_ack_us};
	assert_true(s->nxt - s->una < RING_SIZE);

	c->most_flight = cubic_max(c->most_flight, s->nxt - s->una);
	if (s->nxt - s->una >= s->window.cwnd ||
	    (s->window.cwnd < s->window.ssthresh && s->nxt - s->una > s->window.cwnd / 2))
		c->limited_until = s->nxt;
	c->last_send_us = s->now_us;
	c->next_send_us = is_paced(c) && s->nxt >= 10 ? s->now_us + c->per_us : 0;
}

/* The segments that the next ACK covers, and the last of them with the ACK's time. */
static uint32_t next_ack(const struct connection *c, struct packet *last)
{
	/* A receiver starts by acknowledging at once, and stretches its ACKs later. */
	uint32_t wanted = cubic_clamp((c->s.una + 1) / 8, 1, c->path.per_ack);
	double timer_us = c->ring[c->s.una % RING_SIZE].acked_us + DELAYED_ACK_US;
	uint32_t acked;

	for (acked = 0; acked < wanted && c->s.una + acked < c->s.nxt; acked++) {
		const struct packet *next = &c->ring[(c->s.una + acked) % RING_SIZE];

		if (next->acked_us > timer_us) {
			last->acked_us = timer_us;
			break;
		}
		*last = *next;
	}
	return acked;
}

static void receive_ack(struct connection *c, uint32_t acked, const struct packet *last)
{
	struct sender *s = &c->s;
	double rtt_us = last->acked_us - last->sent_us;
	bool limited = s->una < c->limited_until;
	struct cubic_ack ack;

	s->now_us = last->acked_us;
	s->una += acked;
	s->min_rtt_us = cubic_min(s->min_rtt_us, (uint32_t)rtt_us);
	c->srtt_us += (rtt_us - c->srtt_us) / 8;
	ack = event_now(c);
	ack.acked = acked;
	ack.rtt_us = (uint32_t)rtt_us;
	ack.window_limited = limited;
	c->outcomes |= cubic_on_ack(&s->flow, &s->params, &ack, &s->window);
	c->per_us = c->srtt_us / (s->window.cwnd < s->window.ssthresh / 2 ? 2 : 1.2) /
		    (double)cubic_max(s->window.cwnd, s->nxt - s->una);
	if (c->full_ms == 0 && s->window.cwnd >= path_bdp(&c->path))
		c->full_ms = s->now_us / MS;
}

bool path_step(struct connection *c)
{
	uint32_t flight = c->s.nxt - c->s.una;
	struct packet last = {0};
	uint32_t acked = flight ? next_ack(c, &last) : 0;

	if (c->s.nxt < c->written && flight < c->s.window.cwnd &&
	    (!flight || c->next_send_us <= last.acked_us)) {
		c->s.now_us = fmax(c->s.now_us, c->next_send_us);
		send_packet(c);
	} else if (flight) {
		receive_ack(c, acked, &last);
	}
	return c->s.una < c->written;
}

double path_transfer(struct connection *c, uint32_t segments)
{
	double start_us = c->s.now_us;

	c->written += segments;
	while (path_step(c))
		;
	return (c->s.now_us - start_us) / MS;
}

void path_pause(struct connection *c, double ms)
{
	c->s.now_us += ms * MS;
}

double path_start(struct connection *c)
{
	double limit = GIVE_UP_BDP * fmax(path_bdp(&c->path), 10);

	c->written = INT32_MAX;
	while (c->s.flow.starting && c->s.window.cwnd < limit)
		path_step(c);
	c->written = c->s.nxt;
	return c->s.window.cwnd / path_bdp(&c->path);
}
