/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Sending answers. Each function returns what libmicrohttpd's request handler should. */
#ifndef UI_RESPOND_H
#define UI_RESPOND_H

#include "assets.h"

#include <microhttpd.h>

/* One more header, if it has a name. */
struct header {
	const char *name, *value;
};

#define NO_HEADER ((struct header){0})

/* A file of the page. */
enum MHD_Result respond_asset(struct MHD_Connection *connection, const struct asset *asset);

/* JSON text from malloc(), which this frees. The headers end with NO_HEADER. */
enum MHD_Result respond_json(struct MHD_Connection *connection, unsigned int status, char *text,
			     const struct header *extra);

/* {"error": message} */
enum MHD_Result respond_error(struct MHD_Connection *connection, unsigned int status,
			      const char *message, struct header extra);

#endif
