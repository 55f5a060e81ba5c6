// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "settle.h"

#include <stdlib.h>
#include <string.h>

#define OUTRUN_FACTOR 2

static int order(double a, double b)
{
	return (a > b) - (a < b);
}

static int peer_order(const struct history *a, const struct history *b)
{
	return order(a->netns, b->netns) ?: memcmp(a->dst, b->dst, sizeof(a->dst));
}

static int by_peer_then_bytes(const void *left, const void *right)
{
	const struct history *a = *(struct history *const *)left;
	const struct history *b = *(struct history *const *)right;

	return peer_order(a, b) ?: order((double)b->bytes_acked, (double)a->bytes_acked);
}

static int by_waiting(const void *left, const void *right)
{
	const struct history *a = *(struct history *const *)left;
	const struct history *b = *(struct history *const *)right;

	return order(history_waiting_us(b), history_waiting_us(a))
		       ?: order((double)a->cookie, (double)b->cookie);
}

void histories_settle(struct history **items, size_t count, __u64 last_sweep_us)
{
	const struct history *fastest = NULL;

	qsort(items, count, sizeof(void *), by_peer_then_bytes);
	for (size_t i = 0; i < count; i++) {
		if (!fastest || peer_order(fastest, items[i]))
			fastest = items[i];
		history_end(
			items[i],
			items[i]->last.at_us<last_sweep_us, fastest->bytes_acked> OUTRUN_FACTOR *
				items[i]->bytes_acked);
	}
	qsort(items, count, sizeof(void *), by_waiting);
}
