// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "base/json_add.h"
#include "cli.h"
#include "config/journal.h"
#include "output/table.h"
#include "profile/totals.h"
#include "profile/tuning_map.h"
#include "survey.h"

#define HEADINGS \
	"NAME\t>GEN\tSTATE\tDEFAULT\t>USERS\t>FLOWS\t>EVENTS\t>TIMEOUTS\t>UNDOS\tVERSION\t~PARAMETERS"
#define RANKING "NAME STATE PARAMETERS DEFAULT FLOWS USERS VERSION EVENTS TIMEOUTS GEN UNDOS"

static struct json_object *reading_to_json(const struct reading *reading)
{
	struct json_object *object = json_object_new_object();
	const struct profile *profile = reading->profile;

	json_add_string(object, "name", profile->name);
	json_add_count(object, "generation", profile->id);
	json_add_string(object, "state", profile_state(profile));
	json_add_bool(object, "default", reading->is_default);
	json_add_count(object, "users", profile->users);
	json_add_count(object, "layout", profile->identity.layout);
	json_add_bool(object, "layout_known", profile->known);
	if (!profile->known)
		return object;
	json_add_string(object, "version", profile->identity.version);
	json_add_count(object, "flows", totals_live_flows(&reading->totals));
	json_add_count(object, "max_flows", profile->max_flows);
	json_add(object, "params", tuning_to_json(profile, &reading->params));
	json_add_bool(object, "multipath_available", !profile->identity.no_probe_read);
	json_add(object, "totals", totals_to_json(&reading->totals));
	return object;
}

static void print_row(FILE *out, const struct reading *reading)
{
	const struct profile *profile = reading->profile;
	const struct cubic_totals *totals = &reading->totals;
	const char *gap = "";

	fprintf(out, "%s\t%u\t%s\t%s\t%u\t", profile->name, profile->id, profile_state(profile),
		reading->is_default ? "yes" : "no", profile->users);
	if (!profile->known) {
		fprintf(out, "-\t-\t-\t-\t-\tunknown map layout %u\n", profile->identity.layout);
		return;
	}
	fprintf(out, "%llu\t%llu\t%llu\t%llu\t%s\t", totals_live_flows(totals),
		totals->congestion_events, totals->timeouts, totals->undos,
		profile->identity.version);
	for (const struct param *row = param_table; row < param_table + PARAM_TABLE_SIZE; row++) {
		__u32 value = param_get(row, &reading->params);

		if (value == row->initial || !tuning_has(profile, row))
			continue;
		fprintf(out, "%s%s=%s", gap, row->key, param_format(row, value).text);
		gap = " ";
	}
	fputs(*gap ? "\n" : "defaults\n", out);
}

static int print_table(const struct survey *survey, int width, struct failure *failure)
{
	struct table table;

	if (!survey->count) {
		puts("no profile is loaded; run 'cubicctl load'");
		return 0;
	}
	if (table_open(&table, HEADINGS, failure))
		return -1;
	table.ranking = RANKING;
	table.width = width;
	foreach(reading, survey)
		print_row(table.rows, reading);
	return table_print(&table, failure);
}

static void mention(const struct profile *profile)
{
	if (profile->draining || !profile->known)
		return;
	profile_mention_limits(profile->name, &profile->identity);
	profile_mention_build(profile->name, &profile->identity);
}

int command_status(const struct arguments *arguments, struct failure *failure)
{
	struct survey survey;
	int status = 0;
	bool replace;

	if (survey_take(&survey, arguments->options[OPT_NAME], failure))
		return -1;
	if (arguments->options[OPT_JSON]) {
		struct json_object *array = json_object_new_array();

		foreach(reading, &survey)
			json_object_array_add(array, reading_to_json(reading));
		print_json(array);
		putchar('\n');
	} else {
		status = print_table(&survey, chosen_width(arguments), failure);
		foreach(profile, &survey.profiles)
			mention(profile);
		if (journal_find(&replace))
			notice("a load is under way or was interrupted; "
			       "the next load, set or unload finishes it");
	}
	survey_free(&survey);
	return status;
}
