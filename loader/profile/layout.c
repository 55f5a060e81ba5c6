// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "layout.h"

static const struct layout layouts[CUBIC_LAYOUT] = {
	{offsetof(struct cubic_params, pacing), offsetof(struct cubic_flow_info, bytes_retrans),
	 offsetof(struct cubic_totals, outcomes), 0, 0},
	{offsetof(struct cubic_params, initial_window), offsetof(struct cubic_flow_info, limit),
	 offsetof(struct cubic_totals, first_flights), offsetof(struct cubic_peer_key, local),
	 offsetof(struct cubic_peer, learned_us)},
	{sizeof(struct cubic_params), sizeof(struct cubic_flow_info), sizeof(struct cubic_totals),
	 sizeof(struct cubic_peer_key), sizeof(struct cubic_peer)},
};

_Static_assert(CUBIC_LAYOUT == 3, "give the earlier layout a row, and a sample in the tests");

const struct layout *layout_find(__u32 number)
{
	return number && number <= CUBIC_LAYOUT ? &layouts[number - 1] : NULL;
}

size_t layout_tuning_size(const struct layout *layout)
{
	return offsetof(struct cubic_tuning, slots) + 2 * layout->params_size;
}
