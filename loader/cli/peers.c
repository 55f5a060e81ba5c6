// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "profile/peers.h"
#include "base/json_add.h"
#include "base/monotonic.h"
#include "cli.h"
#include "output/table.h"
#include "profile/tuning_map.h"

#include <string.h>

#define HEADINGS    "NAME\tNETNS\tPEER\t>WINDOW(bytes)\t>RTT(ms)\t>AGE(s)\tSTATE\t>FIRST(seg)\tLOCAL"
#define RANKING     "PEER WINDOW FIRST STATE RTT AGE LOCAL NAME NETNS"
#define MAPPED_BITS 96

struct listing {
	const struct profile *profile;
	__u64 lifetime_us;
	struct json_object *array; /* or else NULL, for the table */
	struct table table;
};

/* An entry, as it is shown. */
struct entry {
	const struct cubic_peer *peer;
	struct address_text address, local; /* `local` is empty if it is not known */
	__u32 prefix, device;
	bool is_network;
	__u64 age_us; /* of the saved window, or without one, of the first flight */
	const char *state;
	double first_flight; /* 0 if none is in force */
};

static __u64 age_of(__u64 then_us)
{
	__u64 now_us = monotonic_us();

	return now_us > then_us ? now_us - then_us : 0;
}

static void add_row(const struct listing *listing, const struct entry *entry)
{
	const struct cubic_peer *peer = entry->peer;
	FILE *out = listing->table.rows;

	fprintf(out, "%s\t%s\t%s", profile_label(listing->profile).text,
		netns_label(peer->netns).text, entry->prefix ? entry->address.text : "any");
	if (entry->prefix && entry->is_network)
		fprintf(out, "/%u", entry->prefix);
	if (peer->bytes)
		fprintf(out, "\t%u\t%.3f", peer->bytes, peer->rtt_us / 1e3);
	else
		fputs("\t-\t-", out);
	fprintf(out, "\t%llu\t%s\t%s\t%s", entry->age_us / 1000000, entry->state,
		count_label((__u32)(entry->first_flight + 0.5), 0).text,
		entry->local.text[0] ? entry->local.text : "-");
	if (entry->device)
		fprintf(out, "%%%u", entry->device);
	fputc('\n', out);
}

static void add_object(const struct listing *listing, const struct entry *entry)
{
	struct json_object *object = json_object_new_object();

	json_add_string(object, "name", listing->profile->name);
	json_add_count(object, "generation", listing->profile->id);
	json_add_count(object, "netns", entry->peer->netns);
	json_add_string(object, "address", entry->address.text);
	json_add_count(object, "bytes", entry->peer->bytes);
	json_add_count(object, "rtt_us", entry->peer->rtt_us);
	json_add_count(object, "age_ms", entry->age_us / 1000);
	json_add_string(object, "state", entry->state);
	json_add_count(object, "prefix", entry->prefix);
	json_add(object, "local",
		 entry->local.text[0] ? json_object_new_string(entry->local.text) : NULL);
	json_add_count(object, "device", entry->device);
	json_add(object, "first_flight",
		 entry->first_flight ? json_object_new_double_s(
					       entry->first_flight,
					       param_format(&(struct param){.type = PARAM_DECIMAL},
							    entry->peer->first_flight)
						       .text)
				     : NULL);
	json_object_array_add(listing->array, object);
}

static int add_peer(void *context, const struct cubic_peer_key *key, const struct cubic_peer *peer)
{
	static const __u8 unknown[sizeof(key->local)];
	const struct listing *listing = context;
	struct entry entry = {.peer = peer,
			      .address = flow_address(key->address),
			      .prefix = key->prefix,
			      .device = key->device,
			      .is_network = key->prefix < 128};

	if (!peer_is_known(peer))
		return 0;
	if (!strchr(entry.address.text, ':') && entry.prefix >= MAPPED_BITS)
		entry.prefix -= MAPPED_BITS;
	if (memcmp(key->local, unknown, sizeof(unknown)) != 0)
		entry.local = flow_address(key->local);
	if (age_of(peer->learned_us) <= listing->lifetime_us)
		entry.first_flight = (double)peer->first_flight / CUBIC_MILLI;
	entry.age_us = age_of(peer->bytes ? peer->saved_us : peer->learned_us);
	entry.state = entry.age_us > listing->lifetime_us ? "expired"
		      : !peer->bytes                      ? "no_window"
		      : peer->user                        ? "in_use"
							  : "ready";
	(listing->array ? add_object : add_row)(listing, &entry);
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
