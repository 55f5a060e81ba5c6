// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Compares the controller's cost with that of the kernel's CUBIC, in one run. */
#include "bench.h"
#include "contender.h"
#include "profile/controller.h"
#include "profile/ops_map.h"
#include "series.h"
#include "system.h"

#include <err.h>
#include <getopt.h>
#include <libgen.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#define DEFAULT_ROUNDS 8

static const char usage[] =
	"Usage: bench [OPTION...]\n"
	"Measure the controller beside the kernel's CUBIC, and print Markdown tables.\n\n"
	"  --rounds N          rounds of about 8 s each (default 8)\n"
	"  --quick             the same as --rounds 1\n"
	"  --only PART         traffic (throughput and connections), rules, or ack (cost per ACK)\n"
	"  --compare FILE      also measure this other build of cubic.bpf.o\n";

struct options {
	long rounds;
	bool ack, traffic, rules;
	const char *other;
};

static struct options parse_options(int argc, char **argv)
{
	static const struct option known[] = {
		{"rounds", required_argument, NULL, 'r'},  {"quick", no_argument, NULL, 'q'},
		{"only", required_argument, NULL, 'o'},    {"help", no_argument, NULL, 'h'},
		{"compare", required_argument, NULL, 'c'}, {0},
	};
	struct options options = {
		.rounds = DEFAULT_ROUNDS, .ack = true, .traffic = true, .rules = true};
	char *end;

	for (int letter; (letter = getopt_long(argc, argv, "h", known, NULL)) != -1;) {
		switch (letter) {
		case 'r':
			options.rounds = strtol(optarg, &end, 10);
			if (*end || options.rounds < 1 || options.rounds > MAX_ROUNDS)
				errx(2, "--rounds takes 1 to %d, not '%s'", MAX_ROUNDS, optarg);
			break;
		case 'q':
			options.rounds = 1;
			break;
		case 'o':
			options.ack = !strcmp(optarg, "ack");
			options.traffic = !strcmp(optarg, "traffic");
			options.rules = !strcmp(optarg, "rules");
			if (!options.ack && !options.traffic && !options.rules)
				errx(2, "--only takes traffic, rules or ack, not '%s'", optarg);
			break;
		case 'c':
			options.other = optarg;
			break;
		case 'h':
			fputs(usage, stdout);
			exit(0);
		default:
			exit(2);
		}
	}
	if (optind < argc)
		errx(2, "unexpected argument '%s'; see --help", argv[optind]);
	return options;
}

/* Loads an object whose path is given from this program's folder. */
static void load_built(enum role role, const char *label, const char *relative)
{
	char self[PATH_MAX] = "", path[2 * PATH_MAX];

	must(readlink("/proc/self/exe", self, sizeof(self) - 1), "find this program");
	snprintf(path, sizeof(path), "%s/%s", dirname(self), relative);
	contender_load(role, label, path);
}

static void stay_on_this_cpu(void)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(must(sched_getcpu(), "find this processor"), &cpus);
	must(sched_setaffinity(0, sizeof(cpus), &cpus), "stay on one processor");
}

static void print_conditions(long rounds)
{
	FILE *cpuinfo = fopen("/proc/cpuinfo", "re");
	char line[256], model[128] = "an unnamed processor";
	struct utsname system;
	double load = 0;

	while (cpuinfo && fgets(line, sizeof(line), cpuinfo))
		if (sscanf(line, "model name : %127[^\n]", model) == 1)
			break;
	if (cpuinfo)
		fclose(cpuinfo);
	uname(&system);
	getloadavg(&load, 1);
	printf("Linux %s on %s, load average %.1f, --rounds %ld. Median (quartiles).\n",
	       system.release, model, load, rounds);
}

int main(int argc, char **argv)
{
	struct options options = parse_options(argc, argv);
	struct failure failure;

	if (geteuid())
		errx(1, "registering controllers needs root; use sudo");
	if (controller_check_kernel(&failure))
		errx(1, "%s", failure.text);
	setlinebuf(stdout);
	catch_signals();
	if (options.other)
		contender_load(OTHER, "other", options.other);
	load_built(OURS, "ours", ops_map_has_tx_start() ? "../cubic_7_1.bpf.o" : "../cubic.bpf.o");

	stay_on_this_cpu();
	print_conditions(options.rounds);
	if (options.traffic)
		measure_traffic(options.rounds);
	if (options.rules)
		measure_rules(options.rounds);
	if (options.ack)
		measure_ack_cost(options.rounds);
	contenders_print_programs();
	return 0;
}
