/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The map layouts that this build reads. Each struct of an older layout is the beginning of
 * today's, so its size says all there is to know.
 */
#ifndef LOADER_LAYOUT_H
#define LOADER_LAYOUT_H

#include "abi/maps.h"

#include <stddef.h>

struct layout {
	size_t params_size, flow_size, totals_size;
	size_t peer_key_size, peer_size; /* 0 without a memory of peers */
};

/* The layout with this number, or NULL if it is unknown. */
const struct layout *layout_find(__u32 number);

/* The size of its struct cubic_tuning. */
size_t layout_tuning_size(const struct layout *layout);

#endif
