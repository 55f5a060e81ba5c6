// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* `cubic-lab reproduce`: a stored experiment, with the published result beside the measured one. */
#include <stdlib.h>
#include <string.h>

#include "../base/scratch.h"
#include "../base/units.h"
#include "../experiments/experiments.h"
#include "../scenario/link_options.h"
#include "arguments.h"
#include "commands.h"

#define MAX_DISTORTED_SHARE 0.1

/* The first so many experiments compare any controllers, and have random cases. */
#define COMPARISONS 3

static const struct experiment {
	const char *name;
	const char *summary;
	void (*conduct)(struct study *study);
} experiments[] = {
	{"transfers", "how long clients wait on random links, beside the kernel's CUBIC and BBR",
	 experiment_transfers},
	{"long-flows", "flows that last, on lossy, deep and shared links", experiment_long_flows},
	{"listed", "21 transfers on which a controller has gone wrong before", experiment_listed},
	{"response", "average window against loss rate (RFC 9438)", experiment_response},
	{"friendliness", "CUBIC against Reno (Briscoe and Albisser)", experiment_friendliness},
	{"synchronization", "100 flows that lose together; LinCubic and AccuCubic",
	 experiment_synchronization},
	{"tuning", "a second flow joins, at three values of beta", experiment_tuning},
	{"fairness", "convergence of equal flows, and unequal RTTs", experiment_fairness},
	{"startup", "completion times and losses of the slow starts", experiment_startup},
	{"multipath", "MPTCP subflows, coupled and not (Kato et al.)", experiment_multipath},
	{"marking", "many flows through a small queue that marks (RFC 9438)", experiment_marking},
};

struct request {
	struct study study;
	const struct experiment *experiment;
	bool json;
	bool help;
};

static void usage(void)
{
	puts("Usage: cubic-lab reproduce NAME [OPTION...]\n");
	for (int i = 0; i < LENGTH(experiments); i++)
		printf("  %-18s %s\n", experiments[i].name, experiments[i].summary);
	puts("\n"
	     "  --quick            a few short cells, to see that it works\n"
	     "  --out DIR          keep the tables, plots and runs there, and resume from them\n"
	     "  --cells PATTERNS   only these cells, as 'dev/*,*/pie/*'\n"
	     "  --cc PATTERNS      only these controllers, by their names in the tables\n"
	     "  --seeds N          this many seeds in every cell\n"
	     "  --seed N           the first of them (1)\n"
	     "  --flow [NAME=]CC[,KEY=VALUE...]\n"
	     "                     try this in place of cubic9438; may be repeated\n"
	     "  --cases N          this many random cases; in long-flows, for each group\n"
	     "  --draw N           the seed that selects them (--seed)\n"
	     "  --trace FILE       random cellular links follow this trace; may be repeated\n"
	     "  --repeat N         transfers: repeat the N cases that lose the most (4)\n"
	     "  --against NAME     to this controller (tuned, or the first of several --flow)\n"
	     "  --details          write each run's report and series under --out\n"
	     "  --scale N          make runs of a fixed length N times as long\n"
	     "  --jobs N           runs at a time (as many as suit the machine)\n"
	     "  --list             print each run's cell, controller and options, and run nothing\n"
	     "  --reuse            accept kept runs of another build of the controller\n"
	     "  --cached           report on the kept runs, and run nothing\n"
	     "  --json             print JSON instead of tables\n"
	     "  --emulator NAME    make every path of the wire, or of qdisc\n"
	     "  --vm               use guests on virtual time even if this kernel would do\n"
	     "  --kernel 6.1|6.12  the guests' kernel (6.12); implies --vm");
}

static int choose_experiment(struct request *request, const char *name)
{
	const char *current = name;

	/* Earlier names still work, and still name the files that they write. */
	if (!strcmp(name, "field"))
		current = "listed";
	else if (!strcmp(name, "manners"))
		current = "long-flows";
	for (int i = 0; i < LENGTH(experiments); i++) {
		if (!strcmp(current, experiments[i].name)) {
			request->experiment = &experiments[i];
			request->study.name = name;
			return 0;
		}
	}
	return lab_error("there is no experiment '%s'; see cubic-lab reproduce --help", name);
}

static int read_number(struct study *study, struct arguments *arguments)
{
	const struct {
		const char *option;
		int *number;
		int min, max;
	} numbers[] = {
		{"--seeds", &study->seeds, 1, MAX_SEEDS},
		{"--seed", &study->first_seed, 0, 100000000},
		{"--jobs", &study->batch.workers, 1, MAX_WORKERS},
		{"--scale", &study->scale, 1, 25},
		{"--cases", &study->cases, 1, 10000},
		{"--drawn", &study->cases, 1, 10000},
		{"--repeat", &study->repeats, 0, 1000},
		{"--draw", &study->draw, 0, 1000000000},
	};

	for (int i = 0; i < LENGTH(numbers); i++) {
		const char *value;

		if (strcmp(arguments->name, numbers[i].option + strlen("--")) != 0)
			continue;
		value = arguments_value(arguments);
		return value ? units_parse_count(numbers[i].option, value, numbers[i].min,
						 numbers[i].max, numbers[i].number)
			     : -1;
	}
	return arguments_refuse(arguments, "reproduce");
}

/* Reads [NAME=]FLOW. The name also names a directory under --details. */
static int add_variant(struct study *study, const char *text)
{
	static const char *const peers[] = {"cubic", "bbr", TUNED_NAME, "cubic-again"};
	size_t length = text ? strcspn(text, "=,") : 0;
	const char *flow = text && text[length] == '=' ? text + length + 1 : text;
	struct group group;
	char *name;

	if (!flow || group_parse(&group, flow))
		return -1;
	if (study->variant_count == MAX_VARIANTS)
		return lab_error("--flow can be given at most %d times", MAX_VARIANTS);
	if (!length || *text == '.' || strlen(text) >= LABEL_SIZE || strpbrk(text, " \t\n") ||
	    group.count > 1 || group_bytes(&group) > 0)
		return lab_error("--flow takes only an algorithm and its parameters here, not '%s'",
				 text);
	/* These two are in every comparison, and nothing is listed twice. */
	if (!strcmp(text, "cubic") || !strcmp(text, "bbr"))
		return 0;
	name = lab_format("%.*s", (int)(flow == text ? strlen(text) : length), text);
	for (char *slash = name; (slash = strchr(slash, '/'));)
		*slash = '_';
	study->variants[study->variant_count++] = (struct contender){name, flow};
	for (int i = 0; i < LENGTH(peers); i++)
		if (!strcmp(name, peers[i]))
			return lab_error("%s is the name of a peer; write --flow NAME=%s", name,
					 flow);
	for (int i = 0; i < study->variant_count - 1; i++) {
		if (strcmp(name, study->variants[i].name) != 0)
			continue;
		if (strcmp(flow, study->variants[i].flow) != 0)
			return lab_error("two --flow options are called %s", name);
		study->variant_count--;
		free(name);
		break;
	}
	return 0;
}

static int add_trace_file(struct study *study, const char *name)
{
	char *file;

	if (!name)
		return -1;
	if (study->trace_file_count == MAX_TRACE_FILES)
		return lab_error("--trace can be given at most %d times", MAX_TRACE_FILES);
	file = study->trace_files[study->trace_file_count++] = describe_file(name);
	if (strlen(file) > MAX_TRACE_NAME)
		return lab_error("the path of the trace '%s' is too long", name);
	return described_trace(file) ? 0 : -1;
}

static int read_option(struct request *request, struct arguments *arguments)
{
	struct study *study = &request->study;
	const char *name = arguments->name;
	const struct {
		const char *name;
		bool *flag;
		const char **text;
	} options[] = {
		{"quick", &study->quick, NULL},     {"list", &study->list, NULL},
		{"reuse", &study->reuse, NULL},     {"cached", &study->cached, NULL},
		{"json", &request->json, NULL},     {"details", &study->details, NULL},
		{"help", &request->help, NULL},     {"out", NULL, &study->out},
		{"cells", NULL, &study->cells},     {"cc", NULL, &study->contenders},
		{"against", NULL, &study->against},
	};

	if (*arguments->word != '-' && !request->experiment)
		return choose_experiment(request, arguments->word);
	for (int i = 0; i < LENGTH(options); i++) {
		if (options[i].flag && arguments_flag(arguments, options[i].name)) {
			*options[i].flag = true;
			return 0;
		}
		if (options[i].text && !strcmp(name, options[i].name)) {
			*options[i].text = arguments_value(arguments);
			return *options[i].text ? 0 : -1;
		}
	}
	if (arguments_is_placement(arguments))
		return arguments_place(arguments, &study->batch);
	if (!strcmp(name, "flow"))
		return add_variant(study, arguments_value(arguments));
	if (!strcmp(name, "trace"))
		return add_trace_file(study, arguments_value(arguments));
	return read_number(study, arguments);
}

static int check_request(const struct request *request)
{
	const struct study *study = &request->study;
	bool compares = request->experiment < experiments + COMPARISONS;

	if ((study->cached || study->reuse) && !study->out)
		return lab_error("--cached and --reuse need --out, where the runs are kept");
	if (study->details && !study->out)
		return lab_error("--details needs --out");
	if (!compares && (study->cases || study->variant_count || study->trace_file_count))
		return lab_error(
			"--flow, --cases and --trace are for transfers, long-flows and listed");
	if (study->against && request->experiment->conduct != experiment_transfers)
		return lab_error("--against is for transfers");
	return 0;
}

/* Makes the runs that the last planning found missing, and returns an exit status. */
static int make_runs(struct study *study)
{
	int status = batch_place(&study->batch);

	if (!status && lab_make_directory(study->traces))
		status = EXIT_FAILURE;
	if (!status)
		status = batch_run(&study->batch, study->traces);
	batch_free(&study->batch);
	return status;
}

static int conduct(struct request *request)
{
	struct study *study = &request->study;
	int status;

	study->planning = true;
	request->experiment->conduct(study);
	if (study->failed)
		return LAB_EXIT_USAGE;
	if (!study->requested) {
		lab_error("--cells and --cc leave nothing to run; --list shows the names");
		return LAB_EXIT_USAGE;
	}
	if (study->list)
		return EXIT_SUCCESS;
	status = study->cached ? EXIT_SUCCESS : make_runs(study);
	if (!status && !study->cached && study->wants_replanning) {
		study->replanning = true;
		request->experiment->conduct(study);
		status = make_runs(study);
	}
	if (status)
		return status;
	if (study_report(study, request->experiment->conduct, request->json))
		return EXIT_FAILURE;
	if (study->distorted <= MAX_DISTORTED_SHARE * study->reported)
		return EXIT_SUCCESS;
	lab_error("%d of %d runs are distorted, too many for a result; use a quieter machine, or "
		  "fewer --jobs",
		  study->distorted, study->reported);
	return EXIT_FAILURE;
}

int reproduce_command(char **argv)
{
	struct request request = {.study = {.scale = 1, .first_seed = 1, .draw = -1, .repeats = 4}};
	struct arguments arguments = {.next = argv};
	struct study *study = &request.study;
	int status;

	while (arguments_next(&arguments))
		if (read_option(&request, &arguments))
			return LAB_EXIT_USAGE;
	if (request.help) {
		usage();
		return EXIT_SUCCESS;
	}
	if (!request.experiment) {
		lab_error("name an experiment; see cubic-lab reproduce --help");
		return LAB_EXIT_USAGE;
	}
	if (check_request(&request))
		return LAB_EXIT_USAGE;
	if (study->draw < 0)
		study->draw = study->first_seed;
	study->batch.phases = study->details;
	study->traces = study->out ? lab_format("%s/runs", study->out) : scratch_create();
	status = study->traces ? conduct(&request) : EXIT_FAILURE;
	if (study->out)
		free(study->traces);
	else
		scratch_remove(study->traces);
	study_release(study);
	return status;
}
