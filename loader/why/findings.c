// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "findings.h"
#include "profile/profile.h"

#define NOTABLE_SHARE 0.25

void make_shares(double amounts[CUBIC_LIMITS])
{
	double sum = 0;

	for (int limit = 0; limit < CUBIC_LIMITS; limit++)
		sum += amounts[limit];
	for (int limit = 0; limit < CUBIC_LIMITS && sum > 0; limit++)
		amounts[limit] /= sum;
}

void findings_draw(struct findings *findings, const struct watch *watch)
{
	double all_bytes = 0;

	*findings = (struct findings){0};
	foreach(item, watch) {
		const struct history *history = *item;
		double waiting_us = history_waiting_us(history);
		double bytes = (double)history->bytes_acked;

		if (waiting_us == 0) {
			findings->idle++;
			continue;
		}
		findings->connections[largest_limit(history->held_us)]++;
		findings->queue_us += bytes * history_queue_us(history);
		all_bytes += bytes;
		for (int limit = 0; limit < CUBIC_LIMITS; limit++) {
			const struct history **worst = &findings->worst[limit];

			findings->time[limit] += history->held_us[limit];
			findings->bytes[limit] += bytes * history->held_us[limit] / waiting_us;
			if (history->held_us[limit] > (*worst ? (*worst)->held_us[limit] : 0))
				*worst = history;
		}
	}
	make_shares(findings->time);
	make_shares(findings->bytes);
	if (all_bytes > 0)
		findings->queue_us /= all_bytes;
}

bool findings_stand_out(const struct findings *findings, enum cubic_limit limit)
{
	return findings->worst[limit] &&
	       (limit == largest_limit(findings->time) || findings->time[limit] >= NOTABLE_SHARE ||
		findings->bytes[limit] >= NOTABLE_SHARE);
}
