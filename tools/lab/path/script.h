/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The parts of a wire's script that hold for a whole run. */
#ifndef LAB_SCRIPT_H
#define LAB_SCRIPT_H

#include <math.h>

#include "../scenario/scenario.h"

static inline uint32_t to_us(double time_s)
{
	return (uint32_t)lround(time_s * 1e6);
}

/* For the data of the path with this index, and for a wire that leads back. */
void script_data(struct wire *wire, const struct scenario *scenario, int index);
void script_acks(struct wire *wire, const struct scenario *scenario);

#endif
