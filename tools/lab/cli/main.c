// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* cubic-lab: runs kernel TCP over an emulated path. */
#include <stdlib.h>
#include <string.h>

#include "../base/lab.h"
#include "../batch/worker.h"
#include "commands.h"

static const struct {
	const char *name;
	int (*run)(char **argv);
} commands[] = {
	{"run", run_command},
	{"exec", exec_command},
	{"reproduce", reproduce_command},
	{"worker", worker_command},
};

static void usage(FILE *out)
{
	fputs("Usage: cubic-lab run [OPTION...]             run flows over a path that you describe\n"
	      "       cubic-lab exec [OPTION...] -- COMMAND run your own server and client over one\n"
	      "       cubic-lab reproduce NAME [OPTION...]  run a stored experiment\n"
	      "       cubic-lab --version\n"
	      "\n"
	      "Each command has --help. For example:\n"
	      "  cubic-lab run --rate 12mbit --rtt 80ms --queue 80 --flow cubic9438 --flow cubic\n",
	      out);
}

static int dispatch(int argc, char **argv)
{
	if (argc < 2) {
		usage(stderr);
		return LAB_EXIT_USAGE;
	}
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
		usage(stdout);
		return EXIT_SUCCESS;
	}
	if (!strcmp(argv[1], "--version")) {
		puts("cubic-lab " CUBIC_VERSION);
		return EXIT_SUCCESS;
	}
	for (int i = 0; i < LENGTH(commands); i++) {
		if (!strcmp(argv[1], commands[i].name)) {
			lab_catch_signals();
			return commands[i].run(argv + 2);
		}
	}
	lab_error("unknown command '%s'; see cubic-lab --help", argv[1]);
	return LAB_EXIT_USAGE;
}

int main(int argc, char **argv)
{
	int status = dispatch(argc, argv);

	if (lab_signal)
		return 128 + lab_signal;
	if (fflush(stdout) || ferror(stdout)) {
		lab_error("cannot write the output");
		return EXIT_FAILURE;
	}
	return status;
}
