/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The table of the API's calls, and making one. */
#ifndef UI_ROUTES_H
#define UI_ROUTES_H

#include "request.h"

#include <microhttpd.h>

struct route {
	const char *method;
	const char *path; /* after /api/; a final '/' is followed by a profile's name */
	int (*call)(const struct request *request, struct reply *reply);
	const char *arguments;
};

/* The route for what follows /api/ in a URL, or NULL. */
const struct route *route_find(const char *path);

/* Makes the call and sends its answer. Returns what libmicrohttpd's request handler should. */
enum MHD_Result route_answer(const struct route *route, const struct request *request);

#endif
