// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "profile/peers.h"
#include "base/json_add.h"
#include "base/monotonic.h"
#include "cli.h"
#include "output/table.h"
#include "profile/tuning_map.h"

#define HEADINGS "NAME\tNETNS\tPEER\t>WINDOW(bytes)\t>RTT(ms)\t>AGE(s)\tSTATE"
#define RANKING  "PEER WINDOW RTT STATE AGE NAME NETNS"

struct listing {
	const struct profile *profile;
	__u64 lifetime_us;
	struct json_object *array; /* or else NULL, for the table */
	struct table table;
};

static int add_peer(void *context, const void *key, const void *value)
{
	struct address_text address = flow_address(((const struct cubic_peer_key *)key)->address);
	const struct listing *listing = context;
	const struct cubic_peer *peer = value;
	__u64 now_us = monotonic_us(),
	      age_us = now_us > peer->saved_us ? now_us - peer->saved_us : 0;
	const char *state = age_us > listing->lifetime_us ? "expired"
			    : peer->user                  ? "in_use"
							  : "ready";
	struct json_object *object;

	if (!listing->array) {
		fprintf(listing->table.rows, "%s\t%s\t%s\t%u\t%.3f\t%llu\t%s\n",
			profile_label(listing->profile).text, netns_label(peer->netns).text,
			address.text, peer->bytes, peer->rtt_us / 1e3, age_us / 1000000, state);
		return 0;
	}
	object = json_object_new_object();
	json_add_string(object, "name", listing->profile->name);
	json_add_count(object, "generation", listing->profile->id);
	json_add_count(object, "netns", peer->netns);
	json_add_string(object, "address", address.text);
	json_add_count(object, "bytes", peer->bytes);
	json_add_count(object, "rtt_us", peer->rtt_us);
	json_add_count(object, "age_ms", age_us / 1000);
	json_add_string(object, "state", state);
	json_object_array_add(listing->array, object);
	return 0;
}

static int list(const struct profile_list *profiles, const struct arguments *arguments,
		struct failure *failure)
{
	struct listing listing = {0};
	int status = 0;

	if (arguments->options[OPT_JSON])
		listing.array = json_object_new_array();
	else if (table_open(&listing.table, HEADINGS, failure))
		return -1;
	foreach(profile, profiles) {
		struct cubic_params params = {0};

		if (status || !profile->known)
			continue;
		status = tuning_read(profile, &params, failure);
		listing.profile = profile;
		listing.lifetime_us = params.resume_lifetime * 1000000ULL;
		status = status ?: peers_visit(profile, add_peer, &listing, failure);
	}
	if (listing.array) {
		print_json(listing.array);
		putchar('\n');
		return status;
	}
	listing.table.ranking = RANKING;
	listing.table.width = chosen_width(arguments);
	return table_print(&listing.table, failure) ?: status;
}

static int flush(const struct profile_list *profiles, bool json, struct failure *failure)
{
	int total = 0;

	foreach(profile, profiles) {
		int count = peers_flush(profile, failure);

		if (count < 0)
			return -1;
		total += count;
	}
	if (json)
		printf("{\"flushed\":%d}\n", total);
	else
		printf("forgot %d peer%s\n", total, total == 1 ? "" : "s");
	return 0;
}

int command_peers(const struct arguments *arguments, struct failure *failure)
{
	const char *name = arguments->options[OPT_NAME];
	struct profile_list profiles;
	int status = profiles_find(&profiles, name, failure);

	status = status ?: require_readable(&profiles, name, failure);
	if (!status && arguments->options[OPT_FLUSH])
		status = flush(&profiles, arguments->options[OPT_JSON], failure);
	else if (!status)
		status = list(&profiles, arguments, failure);
	profiles_free(&profiles);
	return status;
}
