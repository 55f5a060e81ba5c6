// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "path.h"

#include <stdlib.h>

#define JITTER_PERIOD_US 50000
#define DELAYED_ACK_US   40000
#define GIVE_UP_BDP      20
/* Senders pace slow start at twice the window per round trip. */
#define PACING_GAIN 2

struct packet {
	double sent_us;
	double acked_us;
};

struct run {
	struct path path;
	struct sender s;
	struct packet *ring;
	uint32_t ring_size, sent, acked;
	double link_free_us, next_send_us, srtt_us, jitter_us, redraw_us, last_ack_us;
	struct path_result result;
};

static double segment_us(const struct path *path)
{
	return 1500 * 8 / path->mbit;
}

double path_bdp(const struct path *path)
{
	return path->rtt_ms * MS / segment_us(path);
}

static void send_packet(struct run *r, double now_us)
{
	double back_us;

	r->link_free_us = fmax(r->link_free_us, now_us) + segment_us(&r->path);
	r->result.queue_bdp =
		fmax(r->result.queue_bdp, (r->link_free_us - now_us) / (r->path.rtt_ms * MS));
	back_us = r->link_free_us + r->path.rtt_ms * MS;
	while (r->redraw_us <= back_us) {
		r->jitter_us = r->path.jitter_ms * random_between(&r->path.seed, 0, MS);
		r->redraw_us += JITTER_PERIOD_US;
	}
	r->last_ack_us = fmax(r->last_ack_us, back_us + r->jitter_us);
	r->ring[r->sent++ % r->ring_size] = (struct packet){now_us, r->last_ack_us};
	if (r->path.paced && r->sent >= 10)
		r->next_send_us = now_us + r->srtt_us / PACING_GAIN / r->s.window.cwnd;
}

/* The segments that the next ACK covers, and the last of them with the ACK's time. */
static uint32_t next_ack(const struct run *r, struct packet *last)
{
	/* A receiver starts by acknowledging at once, and stretches its ACKs later. */
	uint32_t wanted = cubic_clamp((r->acked + 1) / 8, 1, r->path.per_ack);
	double timer_us = r->ring[r->acked % r->ring_size].acked_us + DELAYED_ACK_US;
	uint32_t acked;

	for (acked = 0; acked < wanted && r->acked + acked < r->sent; acked++) {
		const struct packet *next = &r->ring[(r->acked + acked) % r->ring_size];

		if (next->acked_us > timer_us) {
			last->acked_us = timer_us;
			break;
		}
		*last = *next;
	}
	return acked;
}

static void receive_ack(struct run *r, uint32_t acked, const struct packet *last)
{
	struct cubic_ack ack = {
		.now_us = (uint32_t)last->acked_us,
		.acked = acked,
		.window_limited = true,
		.paced = r->path.paced,
		.rtt_us = (uint32_t)(last->acked_us - last->sent_us),
		.snd_una = r->acked += acked,
		.snd_nxt = r->sent,
	};

	r->srtt_us += (ack.rtt_us - r->srtt_us) / 8;
	ack.srtt_us = (uint32_t)r->srtt_us;
	ack.min_rtt_us = r->s.min_rtt_us = cubic_min(r->s.min_rtt_us, ack.rtt_us);
	cubic_on_ack(&r->s.flow, &r->s.params, &ack, &r->s.window);
	if (r->result.full_ms == 0 && r->s.window.cwnd >= path_bdp(&r->path))
		r->result.full_ms = last->acked_us / MS;
}

struct path_result path_start(struct path path, enum cubic_slow_start variant)
{
	double limit = GIVE_UP_BDP * fmax(path_bdp(&path), 10), now_us = 0;
	struct run r = {
		.path = path, .ring_size = 2 * (uint32_t)limit, .srtt_us = path.rtt_ms * MS};

	r.s = sender_new(UINT32_MAX);
	r.s.params.slow_start = variant;
	r.ring = calloc(r.ring_size, sizeof(*r.ring));
	assert_non_null(r.ring);

	while (r.s.flow.starting && r.s.window.cwnd < limit) {
		uint32_t flight = r.sent - r.acked;
		struct packet last = {0};
		uint32_t acked = flight ? next_ack(&r, &last) : 0;

		if (flight < r.s.window.cwnd && (!flight || r.next_send_us <= last.acked_us)) {
			now_us = fmax(now_us, r.next_send_us);
			send_packet(&r, now_us);
		} else {
			now_us = last.acked_us;
			receive_ack(&r, acked, &last);
		}
	}
	free(r.ring);
	r.result.exit = r.s.flow.exit;
	r.result.window_bdp = r.s.window.cwnd / path_bdp(&path);
	return r.result;
}
