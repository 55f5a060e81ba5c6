/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Who may talk to the server. Each header is NULL if the request has none. */
#ifndef UI_GUARD_H
#define UI_GUARD_H

#include "base/failure.h"

#define TOKEN_BYTES 16

struct token {
	char text[2 * TOKEN_BYTES + 1];
};

/* Draws a token from the kernel's random generator. */
int token_create(struct token *token, struct failure *failure);

/* Compares in a time that does not depend on how much of `given` is right. */
bool token_matches(const struct token *token, const char *given);

/* The credentials in an Authorization header of the Bearer scheme, or NULL. */
const char *bearer_of(const char *authorization);

/*
 * Whether Host names loopback, which a site that has pointed its own name at 127.0.0.1 cannot
 * make a browser send. Any port will do, since an SSH tunnel may have another.
 */
bool host_allowed(const char *host);

/* Whether the request comes from our own page, or from no page at all. */
bool origin_allowed(const char *origin, const char *host);

#endif
