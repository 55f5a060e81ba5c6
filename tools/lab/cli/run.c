// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* `cubic-lab run`: one scenario, and its results. */
#include <stdlib.h>
#include <string.h>

#include "../base/scratch.h"
#include "../batch/batch.h"
#include "../measure/store.h"
#include "../measure/verdict.h"
#include "../report/results.h"
#include "arguments.h"
#include "commands.h"
#include "profile/parameters.h"

struct request {
	char *description;
	const char *out;
	bool json;
	bool help;
	struct batch batch;
};

static void usage(void)
{
	puts("Usage: cubic-lab run [OPTION...]\n\n"
	     "Runs kernel TCP over an emulated path. Defaults are in brackets.\n");
	scenario_print_options();
	puts("  --out DIR                    write report.html, summary.json and CSV series there\n"
	     "  --json                       print JSON instead of tables\n"
	     "  --emulator wire|qdisc        make the path of this, whichever would be chosen\n"
	     "  --vm                         use a guest on virtual time even if this kernel would do\n"
	     "  --kernel 6.1|6.12            the guest's kernel (6.12); implies --vm\n\n"
	     "CC is " CUBIC_DEFAULT_NAME ", one of the kernel's algorithms, or " TUNED_NAME
	     ", which is\n"
	     "cubic,initcwnd=30,norestart. The keys of --flow:\n"
	     "  count=N                      that many flows (1)\n"
	     "  start=TIME, stop=TIME        when they run (throughout)\n"
	     "  spread=TIME                  each starts up to this much later, by the seed (10ms)\n"
	     "  size=SIZE                    send this much, as 10MB or 64KiB (no limit)\n"
	     "  every=TIME                   a new connection of that size, Poisson with this mean\n"
	     "  on=TIME,off=TIME             send and pause in turn\n"
	     "  replies=[Nx]SIZE[+...]       a client asks for these in turn, as 4x1MB+300KB\n"
	     "  pause=TIME, think=TIME       between its replies; before the server answers (0)\n"
	     "  visits=N                     it does so N times, each on a new connection (1)\n"
	     "  untimed=N                    its first N replies are left out of the wait (0)\n"
	     "  tls                          each connection begins with the replies of a handshake\n"
	     "  rtt=TIME                     an RTT of their own\n"
	     "  path=2                       use the second path\n"
	     "  newpeers                     each connection is with another address\n"
	     "  mptcp                        use Multipath TCP\n"
	     "  upload                       send the other way, over --uplink\n"
	     "  noecn                        do without ECN\n"
	     "  initcwnd=N                   the route to its receiver has this initial window\n"
	     "  norestart                    the sender has tcp_slow_start_after_idle=0\n"
	     "  object=/FILE                 run the cubic.bpf.o of another build\n"
	     "and the parameters of " CUBIC_DEFAULT_NAME ":");
	printf("  %-28s %s\n", param_preset.key, param_range(&param_preset).text);
	for (int i = 0; i < PARAM_TABLE_SIZE; i++)
		printf("  %-28s %s (%s)\n", param_table[i].key, param_range(&param_table[i]).text,
		       param_format(&param_table[i], param_table[i].initial).text);
}

static int read_option(struct request *request, struct arguments *arguments)
{
	if (scenario_option_values(arguments->name) >= 0)
		return arguments_describe(arguments, &request->description);
	if (!strcmp(arguments->name, "out")) {
		request->out = arguments_value(arguments);
		return request->out ? 0 : -1;
	}
	if (arguments_is_placement(arguments))
		return arguments_place(arguments, &request->batch);
	if (arguments_flag(arguments, "json"))
		request->json = true;
	else if (arguments_flag(arguments, "help"))
		request->help = true;
	else
		return arguments_refuse(arguments, "run");
	return 0;
}

static int present(const struct request *request, const char *traces)
{
	char *path = trace_path(traces, request->description);
	struct trace *trace = trace_load(path, request->description);
	int err = 0;

	if (!trace)
		err = lab_error("the worker left no result");
	else if (run_is_distorted(trace))
		err = lab_error(
			"the machine distorted the run (%.1f%% of the packets late, by up to "
			"%.1f ms), so there is no result: use a quieter machine, a lower "
			"rate, or --vm",
			100 * trace->wire.late_share, 1e3 * trace->wire.late_max_s);
	else if (request->json)
		json_print(trace, stdout);
	else
		summary_print(trace, stdout);
	if (!err && request->out)
		err = results_write(trace, request->out);
	if (!err && request->out && !request->json)
		printf("\nReport: %s/report.html\n", request->out);
	trace_free(trace);
	free(path);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int carry_out(struct request *request)
{
	char *traces;
	int status;

	if (batch_add(&request->batch, request->description))
		return LAB_EXIT_USAGE;
	status = batch_place(&request->batch);
	if (status)
		return status;
	if (request->out && lab_make_directory(request->out))
		return EXIT_FAILURE;
	traces = scratch_create();
	status = traces ? batch_run(&request->batch, traces) : EXIT_FAILURE;
	if (!status)
		status = present(request, traces);
	scratch_remove(traces);
	return status;
}

int run_command(char **argv)
{
	struct request request = {.description = lab_format("%s", ""),
				  .batch = {.workers = 1, .phases = true}};
	struct arguments arguments = {.next = argv};
	int status = 0;

	while (!status && arguments_next(&arguments))
		status = read_option(&request, &arguments) ? LAB_EXIT_USAGE : 0;
	if (!status && request.help)
		usage();
	else if (!status)
		status = carry_out(&request);
	batch_free(&request.batch);
	free(request.description);
	return status;
}
