// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "routes.h"
#include "api.h"
#include "base/monotonic.h"
#include "respond.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static const struct route routes[] = {
	{"GET", "parameters", api_parameters, ""},
	{"GET", "presets", api_presets, ""},
	{"GET", "machine", api_machine, ""},
	{"GET", "profiles", api_profiles, ""},
	{"PUT", "profiles/", api_tune, "force"},
	{"GET", "flows", api_flows, "filter netns mptcp_token sort order offset limit key"},
	{"GET", "rules", api_rules, "limit"},
	{"GET", "trials", api_trials, ""},
	{"POST", "preview", api_preview, "event cwnd rtt_ms seconds"},
	{"POST", "config/", api_config, ""},
	{0},
};

const struct route *route_find(const char *path)
{
	for (const struct route *route = routes; route->path; route++) {
		size_t length = strlen(route->path);

		if (!strncmp(path, route->path, length) &&
		    (route->path[length - 1] == '/' || !path[length]))
			return route;
	}
	return NULL;
}

static double boot_time_s;

static void find_boot_time(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	boot_time_s = (double)now.tv_sec + (double)now.tv_nsec / 1e9 - (double)monotonic_us() / 1e6;
}

/* Seconds since 1970, on a clock that does not step when the machine's is set. */
static double steady_time_s(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, find_boot_time);
	return boot_time_s + (double)monotonic_us() / 1e6;
}

/* An answer says when it was made, since it may be long on its way. */
static enum MHD_Result send_reply(struct MHD_Connection *connection, const struct reply *reply,
				  char *text)
{
	char time_s[32], total[24], hidden[24];
	struct header headers[4] = {{"X-Time", time_s}}, *next = headers + 1;

	snprintf(time_s, sizeof(time_s), "%.6f", steady_time_s());
	snprintf(total, sizeof(total), "%ld", reply->total);
	snprintf(hidden, sizeof(hidden), "%ld", reply->hidden);
	if (reply->total >= 0)
		*next++ = (struct header){"X-Total-Count", total};
	if (reply->hidden)
		*next = (struct header){"X-Hidden-Count", hidden};
	return respond_json(connection, MHD_HTTP_OK, text, headers);
}

enum MHD_Result route_answer(const struct route *route, const struct request *request)
{
	struct reply reply = {.total = -1};
	char *text = NULL;
	size_t size;
	int status;

	reply.json = open_memstream(&text, &size);
	if (!reply.json)
		return MHD_NO;
	status = request_check_arguments(request, route->arguments, &reply.failure)
			 ?: route->call(request, &reply);
	fputc('\n', reply.json);
	if (ferror(reply.json))
		status = fail_memory(&reply.failure);
	if (fclose(reply.json))
		status = fail_memory(&reply.failure);

	if (status) {
		free(text);
		if (!reply.status)
			reply.status = reply.failure.bad_input ? MHD_HTTP_BAD_REQUEST
							       : MHD_HTTP_INTERNAL_SERVER_ERROR;
		return respond_error(request->connection, reply.status, reply.failure.text,
				     NO_HEADER);
	}
	return send_reply(request->connection, &reply, text);
}
