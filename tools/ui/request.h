/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* An API request that has passed the guards, and its reply. */
#ifndef UI_REQUEST_H
#define UI_REQUEST_H

#include "profile/parameters.h"
#include "profile/profile.h"

#include <stdio.h>

#define MAX_BODY_BYTES 4096

struct MHD_Connection;

/* The profiles that the server may show and change: all, while it names none. */
struct scope {
	const char **items;
	size_t count;
};

struct request {
	struct MHD_Connection *connection;
	const struct scope *scope;
	const char *name; /* the NAME at the end of the URL, if its route has one */
	size_t body_size;
	char body[MAX_BODY_BYTES + 1];
};

struct reply {
	FILE *json;
	long total;  /* of a list's items, on all its pages; negative if it is no list */
	long hidden; /* items that the scope left out, where those are counted */
	/* After a failure. Without a status, bad input is 400 and anything else 500. */
	unsigned int status;
	struct failure failure;
};

/* A query argument, or `fallback`. */
const char *request_text(const struct request *request, const char *key, const char *fallback);

/* A whole-number argument within a range. `value` keeps its default if there is none. */
int request_count(const struct request *request, const char *key, __u32 min, __u32 max,
		  __u32 *value, struct failure *failure);

/* Refuses any argument that is not `token` or one of the space-separated `known`. */
int request_check_arguments(const struct request *request, const char *known,
			    struct failure *failure);

/* Reads the body as a flat JSON object of parameters. */
int request_changes(const struct request *request, bool force, struct param_changes *changes,
		    struct failure *failure);

/* Whether the server may show and change this profile. */
bool scope_has(const struct scope *scope, const char *name);

/* Appends a value to the reply, and frees it. */
void reply_add(struct reply *reply, struct json_object *value);

#endif
