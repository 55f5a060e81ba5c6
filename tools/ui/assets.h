/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The files that the browser may ask for. All are in memory before the first request. */
#ifndef UI_ASSETS_H
#define UI_ASSETS_H

#include "base/failure.h"

#include <stddef.h>

struct asset {
	const char *url;
	size_t size;
	const char *bytes;
};

/* The contents of page/, made by embed.sh. The last entry has no URL. */
extern const struct asset page_files[];

/* Reads the system's Chart.js, the one file that is not built in. */
int assets_load(struct failure *failure);

/* The file with exactly this URL, or NULL. */
const struct asset *asset_find(const char *url);

/* Its media type. */
const char *asset_type(const struct asset *asset);

#endif
