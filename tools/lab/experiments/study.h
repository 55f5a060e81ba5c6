/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The frame of a stored experiment.
 *
 * An experiment is one function that asks for runs and reports on them, and it is called twice. The
 * first time each request is only noted, and comes back empty. The runs that are missing are then
 * made, and the second call gets them. So a cell is described in one place.
 */
#ifndef LAB_STUDY_H
#define LAB_STUDY_H

#include "../batch/batch.h"
#include "../measure/analysis.h"
#include "../report/results.h"

#define MAX_SEEDS    50
#define MAX_VARIANTS 12
#define MAX_RIVALS   (MAX_VARIANTS + 2)

/* A controller in a comparison: its name in tables and for --cc, and its --flow value. */
struct contender {
	const char *name;
	const char *flow;
};

/* Ours or the user's --flow values, then the kernel's CUBIC, then BBR. */
struct rivals {
	struct contender items[MAX_RIVALS];
	bool wanted[MAX_RIVALS]; /* by --cc */
	int count;
	int kernel; /* which of them is the kernel's CUBIC */
};

/* One cell with one contender: a trace for each seed. Valid until the next study_cell(). */
struct runs {
	const struct trace *traces[MAX_SEEDS];
	int count;
};

struct study {
	/* What the user asked for. */
	const char *name;
	const char *out;
	const char *cells;      /* patterns, separated by commas; NULL for all */
	const char *contenders; /* the same */
	int seeds;              /* 0 leaves it to the experiment */
	int first_seed;
	const char *variants[MAX_VARIANTS];
	int variant_count;
	int drawn; /* how many field cases are drawn, and from which seed */
	int draw;
	bool details;
	int scale;
	bool quick;
	bool reuse;
	bool cached;
	bool list;

	char *traces; /* the directory */
	bool planning;
	bool failed;
	bool output_failed;
	int requested;
	struct batch batch;
	char cell[128];
	struct trace **loaded;
	int loaded_count;
	char **origins;
	int origin_count;
	FILE *page; /* Markdown */
	struct json_object *json;
};

struct rivals study_rivals(const struct study *study);

/* Starts a cell, and returns whether it is wanted. `in_quick` makes it part of the quick form. */
bool study_cell(struct study *study, bool in_quick, const char *format, ...) FORMATTED(3);

/* How long a run is to be, given its usual length and that of its quick form. */
double study_time_s(const struct study *study, double usual_s, double quick_s);

/* The runs of a description, which gets each of `seeds` seeds added. */
struct runs study_runs(struct study *study, const struct contender *contender, int seeds,
		       const char *format, ...) FORMATTED(4);

/* Frees what the study holds. */
void study_release(struct study *study);

#endif
