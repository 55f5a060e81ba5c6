// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "respond.h"
#include "base/json_add.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct header every_answer[] = {
	{"Content-Security-Policy",
	 "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
	 "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
	 "require-trusted-types-for 'script'"},
	{"X-Content-Type-Options", "nosniff"},
	{"Cross-Origin-Opener-Policy", "same-origin"},
	{"Cross-Origin-Resource-Policy", "same-origin"},
	/* The page's URL has the token. With no-referrer, browsers may send Origin as "null". */
	{"Referrer-Policy", "strict-origin"},
	{"Cache-Control", "no-store"},
};

static enum MHD_Result send_response(struct MHD_Connection *connection, unsigned int status,
				     struct MHD_Response *response, const char *type,
				     const struct header *extra)
{
	bool ok = MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);

	for (size_t i = 0; i < sizeof(every_answer) / sizeof(*every_answer); i++)
		ok = ok &&
		     MHD_add_response_header(response, every_answer[i].name, every_answer[i].value);
	for (; extra->name; extra++)
		ok = ok && MHD_add_response_header(response, extra->name, extra->value);
	ok = ok && MHD_queue_response(connection, status, response);
	MHD_destroy_response(response);
	return ok ? MHD_YES : MHD_NO;
}

enum MHD_Result respond_asset(struct MHD_Connection *connection, const struct asset *asset)
{
	struct MHD_Response *response = MHD_create_response_from_buffer(
		asset->size, (void *)asset->bytes, MHD_RESPMEM_PERSISTENT);

	if (!response)
		return MHD_NO;
	return send_response(connection, MHD_HTTP_OK, response, asset_type(asset), &NO_HEADER);
}

enum MHD_Result respond_json(struct MHD_Connection *connection, unsigned int status, char *text,
			     const struct header *extra)
{
	struct MHD_Response *response =
		MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_FREE);

	if (!response) {
		free(text);
		return MHD_NO;
	}
	return send_response(connection, status, response, "application/json", extra);
}

enum MHD_Result respond_error(struct MHD_Connection *connection, unsigned int status,
			      const char *message, struct header extra)
{
	struct json_object *object = json_object_new_object();
	struct failure ascii;
	char *text;
	int length;

	/* A message quotes the request, which may be cut short or not UTF-8 at all. */
	failure_set(&ascii, false, "%s", message);
	for (char *at = ascii.text; *at; at++)
		if ((unsigned char)*at > '~')
			*at = '?';
	json_add_string(object, "error", ascii.text);
	length = asprintf(&text, "%s\n",
			  json_object_to_json_string_ext(object, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
	if (length < 0)
		return MHD_NO;
	return respond_json(connection, status, text, (struct header[]){extra, NO_HEADER});
}
