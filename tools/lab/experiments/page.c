// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "page.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "../measure/verdict.h"
#include "base/json_add.h"

void study_table(struct study *study, const char *title, struct table *table)
{
	if (!study->planning && table->count > table->columns) {
		struct json_object *object = json_object_new_object();

		fprintf(study->page, "%s:\n\n", title);
		table_print(table, study->page);
		fputc('\n', study->page);
		json_add_string(object, "title", title);
		json_add(object, "rows", table_to_json(table));
		json_object_array_add(json_object_object_get(study->json, "tables"), object);
	}
	table_free(table);
}

void study_plot(struct study *study, const char *name, struct plot *plot)
{
	if (!study->planning && study->out && plot_has_data(plot)) {
		char *file_name = lab_format("%s.png", name);
		FILE *file = lab_create(study->out, file_name);

		if (!file || plot_draw(plot, PLOT_PNG, file))
			study->output_failed = true;
		if (file && lab_finish(file, file_name))
			study->output_failed = true;
		free(file_name);
	}
	plot_free(plot);
}

void study_target(struct study *study, bool met, const char *format, ...)
{
	struct json_object *object;
	char text[4096];
	va_list args;

	if (study->planning)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	/* The quick form shows that an experiment works; it is too short to judge anything. */
	fprintf(study->page, "%s%s %s\n\n", study->quick ? "(Quick form.) " : "",
		met ? "**Holds:**" : "**Does not hold:**", text);
	object = json_object_new_object();
	json_add_string(object, "target", text);
	json_add_bool(object, "met", met);
	json_object_array_add(json_object_object_get(study->json, "targets"), object);
}

void tally_add(struct tally *tally, const struct study *study, bool met, double value)
{
	size_t used = strlen(tally->names);

	if (isnan(value))
		return;
	tally->cells++;
	if (!met)
		snprintf(tally->names + used, sizeof(tally->names) - used, "%s `%s` (%.3g)",
			 tally->missed++ ? "," : "; not in", study->cell, value);
}

void study_tally(struct study *study, const struct tally *tally, const char *target)
{
	if (tally->cells)
		study_target(study, !tally->missed, "%s. It holds in %d of %d cells%s.", target,
			     tally->cells - tally->missed, tally->cells, tally->names);
}

void study_note(struct study *study, const char *format, ...)
{
	va_list args;

	if (study->planning)
		return;
	va_start(args, format);
	vfprintf(study->page, format, args);
	va_end(args);
	fputs("\n\n", study->page);
}

struct json_object *study_summary(struct study *study, const char *of,
				  const struct contender *contender)
{
	struct json_object *object = json_object_new_object();

	json_add_string(object, "of", of);
	json_add_string(object, "cc", contender->name);
	json_object_array_add(json_object_object_get(study->json, "summary"), object);
	return object;
}

/* Names each cell and controller that has a run which did not converge. */
static void note_convergence(struct study *study)
{
	struct json_object *runs = json_object_object_get(study->json, "runs");
	size_t count = json_object_array_length(runs);
	int judged = 0, drifting = 0, named = 0;
	char name[512], last[512] = "";

	for (size_t i = 0; i < count; i++) {
		struct json_object *run = json_object_array_get_idx(runs, i);
		struct json_object *converged = json_object_object_get(run, "converged");

		judged += converged != NULL;
		if (!converged || json_object_get_boolean(converged))
			continue;
		drifting++;
		snprintf(name, sizeof(name), "`%s` with %s",
			 json_object_get_string(json_object_object_get(run, "cell")),
			 json_object_get_string(json_object_object_get(run, "cc")));
		if (strcmp(name, last) != 0)
			fprintf(study->page, "%s%s", named++ ? ", " : "**Not converged:** ", name);
		memcpy(last, name, sizeof(last));
	}
	if (drifting)
		study_note(
			study,
			". In %d of %d runs a goodput differs by over %.0f%% between the halves of the measured time; --scale makes them longer.",
			drifting, judged, 100 * MAX_DRIFT);
	else if (judged)
		study_note(study, "All %d runs that have a steady state have converged.", judged);
}

/* Writes OUT/NAME and this ending, with the text or else the rows. */
static int save(const struct study *study, const char *ending, const char *text,
		struct json_object *rows)
{
	char *name = lab_format("%s%s", study->name, ending);
	FILE *file = lab_create(study->out, name);
	int err = -1;

	if (file) {
		if (text)
			fputs(text, file);
		else
			csv_print_rows(rows, file);
		err = lab_finish(file, name);
	}
	free(name);
	return err;
}

static int save_files(const struct study *study, const char *text)
{
	struct json_object *tables = json_object_object_get(study->json, "tables");
	int err = save(study, ".md", text, NULL) ||
		  save(study, "-runs.csv", NULL, json_object_object_get(study->json, "runs"));

	for (size_t i = 0; i < json_object_array_length(tables) && !err; i++) {
		char ending[32];

		snprintf(ending, sizeof(ending), "-%zu.csv", i + 1);
		err = save(study, ending, NULL,
			   json_object_object_get(json_object_array_get_idx(tables, i), "rows"));
	}
	return err;
}

int study_report(struct study *study, void (*conduct)(struct study *study), bool json)
{
	struct json_object *origins = json_object_new_array();
	char *text = NULL;
	size_t size;
	int err;

	study->planning = false;
	study->json = json_object_new_object();
	json_add_string(study->json, "experiment", study->name);
	json_add_bool(study->json, "quick", study->quick);
	json_add(study->json, "recorded_on", origins);
	json_add(study->json, "tables", json_object_new_array());
	json_add(study->json, "targets", json_object_new_array());
	json_add(study->json, "summary", json_object_new_array());
	json_add(study->json, "runs", json_object_new_array());
	study->page = open_memstream(&text, &size);
	if (!study->page)
		return lab_errno("cannot write the results");
	conduct(study);
	if (!study->has_intervals)
		note_convergence(study);
	json_add_count(study->json, "distorted", study->distorted);
	if (study->distorted)
		study_note(
			study,
			"The machine was late with the packets of %d of the %d runs, at every try. The best try counts; with --out, the next call makes them again.",
			study->distorted, study->reported);
	for (int i = 0; i < study->origin_count; i++) {
		fprintf(study->page, "Recorded on %s.\n", study->origins[i]);
		json_object_array_add(origins, json_object_new_string(study->origins[i]));
	}
	err = lab_finish(study->page, "the results");
	if (!err && !study->origin_count)
		err = study->cached ? lab_error("no such run is kept in '%s'%s%s", study->out,
						*study->refusal ? ": " : "", study->refusal)
				    : lab_error("no run gave a result: %s",
						*study->refusal ? study->refusal
								: "the workers left none");
	if (!err && json)
		json_print_object(json_object_get(study->json), stdout);
	else if (!err)
		fputs(text, stdout);
	if (!err && study->out)
		err = save_files(study, text);
	json_object_put(study->json);
	free(text);
	return err || study->output_failed ? -1 : 0;
}
