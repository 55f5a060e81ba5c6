// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "aqm.h"

#include <math.h>

#include "packet.h"

#define CODEL_TARGET_US   5e3
#define CODEL_INTERVAL_US 100e3
/* An episode that follows another within so many intervals takes up its pace. */
#define CODEL_MEMORY 16

#define PIE_TARGET_US 15e3
#define PIE_UPDATE_US 15e3
#define PIE_BURST_US  150e3
/* The gains, for each second of error and of change. */
#define PIE_ALPHA 0.125
#define PIE_BETA  1.25
/* After so long without a packet it has forgotten everything. */
#define PIE_IDLE_US 60e6

static bool stays_above_target(struct codel *codel, double now_us, double waited_us,
			       uint32_t backlog_bytes)
{
	if (waited_us < CODEL_TARGET_US || backlog_bytes <= WIRE_FRAME_BYTES) {
		codel->above_until_us = 0;
		return false;
	}
	if (codel->above_until_us == 0)
		codel->above_until_us = now_us + CODEL_INTERVAL_US;
	return now_us >= codel->above_until_us;
}

bool codel_signals(struct codel *codel, double now_us, double waited_us, uint32_t backlog_bytes)
{
	if (!stays_above_target(codel, now_us, waited_us, backlog_bytes)) {
		codel->signalling = false;
		return false;
	}
	if (codel->signalling) {
		if (now_us < codel->next_us)
			return false;
		codel->count++;
	} else {
		uint32_t needed = codel->count - codel->last_count;
		bool recent = now_us - codel->next_us < CODEL_MEMORY * CODEL_INTERVAL_US;

		codel->last_count = codel->count = needed > 1 && recent ? needed : 1;
		codel->next_us = now_us;
		codel->signalling = true;
	}
	codel->next_us += CODEL_INTERVAL_US / sqrt(codel->count);
	return true;
}

/* Section 4.2: the steps are smaller while the probability is. */
static double step_scale(double probability)
{
	static const double bounds[] = {1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1};
	double scale = 1.0 / 2048;

	for (size_t i = 0; i < sizeof(bounds) / sizeof(*bounds) && probability >= bounds[i]; i++)
		scale *= 4;
	return fmin(scale, 1);
}

static void update_once(struct pie *pie)
{
	double step = (PIE_ALPHA * (pie->delay_us - PIE_TARGET_US) +
		       PIE_BETA * (pie->delay_us - pie->old_delay_us)) /
		      1e6;
	double higher_us = fmax(pie->delay_us, pie->old_delay_us);

	pie->probability += step * step_scale(pie->probability);
	if (higher_us == 0)
		pie->probability *= 0.98;
	pie->probability = fmin(fmax(pie->probability, 0), 1);
	pie->burst_us = pie->probability == 0 && higher_us < PIE_TARGET_US / 2
				? PIE_BURST_US
				: fmax(pie->burst_us - PIE_UPDATE_US, 0);
	pie->old_delay_us = pie->delay_us;
}

void pie_update(struct pie *pie, double now_us)
{
	if (pie->next_us == 0 || now_us - pie->next_us > PIE_IDLE_US)
		*pie = (struct pie){.next_us = now_us};
	while (pie->next_us <= now_us) {
		update_once(pie);
		pie->next_us += PIE_UPDATE_US;
	}
}

double pie_chance(const struct pie *pie, uint32_t backlog_bytes)
{
	bool calm = pie->old_delay_us < PIE_TARGET_US / 2 && pie->probability < 0.2;

	return pie->burst_us > 0 || calm || backlog_bytes <= 2 * WIRE_FRAME_BYTES
		       ? 0
		       : pie->probability;
}
