// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "worker.h"

#include <errno.h>
#include <malloc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "../measure/store.h"
#include "../measure/verdict.h"
#include "../traffic/algorithms.h"
#include "../traffic/engine.h"
#include "job.h"
#include "profile/controller.h"

/* A report from a guest is costly, so it waits for at least this much traffic. */
#define PACKETS_PER_REPORT 5000
/* A run that the machine distorts gets so many tries; more than the least only while they are
 * short. */
#define LEAST_TRIES 3
#define MOST_TRIES  10
#define TRYING_S    60

static struct {
	int job;
	double step;
	double next;
} report;

static void report_progress(double done)
{
	if (done < report.next)
		return;
	report.next = done + report.step;
	dprintf(STDOUT_FILENO, "%d %.4f\n", report.job, done);
}

static const char *description_in(const char *line)
{
	const char *space = strchr(line, ' ');

	return space ? space + 1 : "";
}

/* Makes the run that a line of the jobs file asks for; NULL on failure. */
static struct trace *record(const char *line, bool guest)
{
	struct trace *trace = trace_new(description_in(line));
	struct utsname system;

	if (!trace)
		return NULL;
	uname(&system);
	snprintf(trace->origin.kernel, sizeof(trace->origin.kernel), "%s", system.release);
	snprintf(trace->origin.build, sizeof(trace->origin.build), "%s", algorithm_build());
	trace->origin.virtual_time = guest;
	trace->origin.wire = !strncmp(line, "wire ", strlen("wire "));
	report.step =
		fmax(0.01, guest ? PACKETS_PER_REPORT / scenario_packets(&trace->scenario) : 0);
	report.next = report.step;
	if (!engine_run(trace, report_progress))
		return trace;
	trace_free(trace);
	return NULL;
}

static int keep(const struct trace *trace, const char *traces)
{
	char *path;
	int err;

	if (run_carried_nothing(trace))
		return lab_error("the path carried no data, so there is no result");
	path = trace_path(traces, trace->description);
	err = trace_save(trace, path);
	free(path);
	if (!err)
		dprintf(STDOUT_FILENO, "%d 1\n", report.job);
	return err;
}

/* A run that stays distorted leaves no trace, but is no reason to give up the other jobs. */
static int run_job(int job, const char *line, const char *traces, bool guest)
{
	double give_up_s = lab_now_s() + TRYING_S;
	bool again = true;
	int err = 0;

	report.job = job;
	for (int try = 1; again; try++) {
		struct trace *trace = record(line, guest);
		bool distorted = trace && run_is_distorted(trace);

		/* On virtual time a second try would go just as the first did. */
		again = distorted && !guest &&
			(try < LEAST_TRIES || (try < MOST_TRIES && lab_now_s() < give_up_s));
		if (distorted)
			lab_error(
				"the machine distorted a run (%.1f%% of the packets late, by up to %.1f ms); %s: %s",
				100 * trace->wire.late_share, 1e3 * trace->wire.late_max_s,
				again ? "trying again" : "giving up", trace->description);
		else
			err = trace ? keep(trace, traces) : -1;
		trace_free(trace);
	}
	if (err && !lab_signal)
		lab_error("the run that failed: %s", description_in(line));
	return err;
}

static int prepare_guest(void)
{
	long pages = sysconf(_SC_PHYS_PAGES);
	FILE *limits;

	if (!getenv("CUBIC_GUEST"))
		return lab_error("this is not a guest");
	/* Virtual time leaps ahead while a page is fetched from the host, so fetch them all now. */
	if (mlockall(MCL_CURRENT))
		return lab_errno("cannot lock the program in memory");
	/* The guest is ours alone, and TCP's usual share of its memory could hold a flow back. */
	limits = lab_create("/proc/sys/net/ipv4", "tcp_mem");
	if (!limits)
		return -1;
	fprintf(limits, "%ld %ld %ld\n", 4 * pages, 4 * pages, 4 * pages);
	return lab_finish(limits, "tcp_mem");
}

/* Returns 1 if this worker got the job, 0 if another did, and -1 on failure. */
static int claim(const char *jobs, int job)
{
	char *path = lab_format("%s/%d", jobs, job);
	int claimed = 1;

	if (mkdir(path, 0700))
		claimed = errno == EEXIST ? 0 : lab_errno("cannot create '%s'", path);
	free(path);
	return claimed;
}

int worker_command(char **argv)
{
	bool guest = argv[0] && argv[1] && argv[2] && !strcmp(argv[2], WORKER_IN_GUEST);
	char *path, *line = NULL;
	struct rlimit files;
	size_t size = 0;
	int result = 0;
	FILE *jobs;

	if (!argv[0] || !argv[1]) {
		lab_error("worker is for cubic-lab's own use");
		return LAB_EXIT_USAGE;
	}
	controller_set_verbose(false);
	if (guest && prepare_guest())
		return EXIT_FAILURE;
	/* The wire allocates each packet, and must not wait for pages that it has had before. */
	mallopt(M_TRIM_THRESHOLD, 1 << 30);
	mallopt(M_MMAP_THRESHOLD, 1 << 20);
	/* Each connection takes two descriptors. */
	if (!getrlimit(RLIMIT_NOFILE, &files))
		setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
	path = lab_format("%s/" JOBS_FILE, argv[0]);
	jobs = fopen(path, "re");
	if (!jobs)
		result = lab_errno("cannot read '%s'", path);
	for (int job = 0; !result && !lab_signal && getline(&line, &size, jobs) > 0; job++) {
		line[strcspn(line, "\n")] = '\0';
		result = claim(argv[0], job);
		if (result > 0)
			result = run_job(job, line, argv[1], guest);
	}
	if (jobs)
		fclose(jobs);
	free(line);
	free(path);
	return result || lab_signal ? EXIT_FAILURE : EXIT_SUCCESS;
}
