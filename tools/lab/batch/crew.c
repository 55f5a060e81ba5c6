// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "crew.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../base/lab.h"
#include "progress.h"

#define GUEST_PROGRAM "cubic-guest"

struct worker {
	pid_t pid;
	char line[64];
	size_t line_length;
};

struct crew {
	const struct crew_orders *orders;
	struct worker workers[MAX_WORKERS];
	struct pollfd pipes[MAX_WORKERS];
	int count;
	double *done; /* for each job */
};

static int write_jobs(const struct crew_orders *orders)
{
	FILE *file = lab_create(orders->scratch, JOBS_FILE);

	if (!file)
		return -1;
	for (int i = 0; i < orders->job_count; i++)
		fprintf(file, "%s %s\n", orders->jobs[i].wire ? "wire" : "qdisc",
			orders->jobs[i].description);
	return lab_finish(file, JOBS_FILE);
}

/* Replaces the process with a worker, or with a guest that runs one. */
static void exec_worker(const struct crew_orders *orders)
{
	char *self = realpath("/proc/self/exe", NULL), *runner;
	char *scratch = realpath(orders->scratch, NULL), *traces = realpath(orders->traces, NULL);

	if (!self || !scratch || !traces || chdir("/")) {
		lab_errno("cannot start a worker");
		return;
	}
	if (orders->jobs->place != PLACE_GUEST) {
		execl(self, self, "worker", scratch, traces,
		      lab_format("%d", orders->jobs->place == PLACE_WIRE ? orders->workers : 1),
		      orders->phases ? WORKER_PHASES : "", orders->sparing ? WORKER_SPARING : "",
		      NULL);
		lab_errno("cannot run %s", self);
		return;
	}
	runner = lab_format("%.*s/" GUEST_PROGRAM, (int)(strrchr(self, '/') - self), self);
	execlp(access(runner, X_OK) ? GUEST_PROGRAM : runner, GUEST_PROGRAM, "--virtual-time",
	       "--kernel", orders->kernel, "--memory", lab_format("%d", orders->guest_mb),
	       "--share", scratch, "--share", traces, "--", self, "worker", scratch, traces, "1",
	       WORKER_IN_GUEST, NULL);
	lab_errno("cannot run " GUEST_PROGRAM ", which belongs next to cubic-lab or on the PATH");
}

/*
 * Keeps a worker, and so its packets, on one processor, where they cannot overtake each other.
 * Workers take the allowed processors in turn, from one that differs between calls of cubic-lab.
 */
static void pin(int worker)
{
	cpu_set_t processors;
	int skip;

	if (sched_getaffinity(0, sizeof(processors), &processors))
		return;
	skip = (getppid() + worker) % CPU_COUNT(&processors);
	for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
		if (CPU_ISSET(cpu, &processors) && skip-- != 0)
			CPU_CLR(cpu, &processors);
	sched_setaffinity(0, sizeof(processors), &processors);
}

static int hire(struct crew *crew)
{
	int ends[2];
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC))
		return lab_errno("cannot start a worker");
	pid = fork();
	if (!pid) {
		/* Even if we are killed outright, the worker gets to clean up. */
		prctl(PR_SET_PDEATHSIG, SIGTERM);
		signal(SIGPIPE, SIG_DFL);
		dup2(ends[1], STDOUT_FILENO);
		if (crew->orders->jobs->place == PLACE_QDISCS)
			pin(crew->count);
		exec_worker(crew->orders);
		_exit(EXIT_FAILURE);
	}
	close(ends[1]);
	if (pid < 0) {
		close(ends[0]);
		return lab_errno("cannot start a worker");
	}
	crew->workers[crew->count] = (struct worker){.pid = pid};
	crew->pipes[crew->count++] = (struct pollfd){.fd = ends[0], .events = POLLIN};
	return 0;
}

/* Reads what a worker has printed, and returns false once it has ended. */
static bool listen_to(struct crew *crew, int index)
{
	struct worker *worker = &crew->workers[index];
	char text[512], *rest;
	ssize_t size = read(crew->pipes[index].fd, text, sizeof(text));

	for (ssize_t i = 0; i < size; i++) {
		long job;

		if (text[i] != '\n') {
			if (worker->line_length < sizeof(worker->line) - 1)
				worker->line[worker->line_length++] = text[i];
			continue;
		}
		worker->line[worker->line_length] = '\0';
		worker->line_length = 0;
		job = strtol(worker->line, &rest, 10);
		if (job >= 0 && job < crew->orders->job_count)
			crew->done[job] = strtod(rest, NULL);
	}
	return size > 0 || (size < 0 && errno == EINTR);
}

/* Waits for a worker to end, and returns whether it succeeded. */
static bool reap(struct crew *crew, int index)
{
	int status = 0;

	close(crew->pipes[index].fd);
	crew->pipes[index].fd = -1;
	while (waitpid(crew->workers[index].pid, &status, 0) < 0 && errno == EINTR)
		;
	if (WIFSIGNALED(status) && !lab_signal)
		lab_error("a worker died: %s", strsignal(WTERMSIG(status)));
	return status == 0;
}

static void show_progress(const struct crew *crew, struct progress *progress)
{
	double cost = 0, done = 0;
	int finished = 0;

	for (int i = 0; i < crew->orders->job_count; i++) {
		cost += job_cost(&crew->orders->jobs[i]);
		done += job_cost(&crew->orders->jobs[i]) * crew->done[i];
		finished += crew->done[i] >= 1;
	}
	progress_show(progress, done / cost, finished, crew->orders->job_count);
}

/* Follows the workers to their end. After a failure or a signal it asks the others to stop. */
static bool supervise(struct crew *crew, bool ok)
{
	struct progress progress;
	bool stopping = false;

	progress_start(&progress);
	for (int running = crew->count; running;) {
		if ((lab_signal || !ok) && !stopping) {
			stopping = true;
			for (int i = 0; i < crew->count; i++)
				if (crew->pipes[i].fd >= 0)
					kill(crew->workers[i].pid, SIGTERM);
		}
		if (poll(crew->pipes, crew->count, 500) < 0)
			continue;
		for (int i = 0; i < crew->count; i++) {
			if (crew->pipes[i].revents && !listen_to(crew, i)) {
				ok &= reap(crew, i);
				running--;
			}
		}
		show_progress(crew, &progress);
	}
	progress_clear(&progress);
	return ok && !lab_signal;
}

int crew_run(const struct crew_orders *orders)
{
	struct crew crew = {.orders = orders};
	bool ok = !write_jobs(orders);
	/* Runs on the wire share one worker, and so its profiles. */
	int workers = orders->jobs->place == PLACE_WIRE ? 1 : orders->workers;

	while (ok && !lab_signal && crew.count < workers && crew.count < orders->job_count)
		ok = !hire(&crew);
	crew.done = lab_alloc(orders->job_count, sizeof(double));
	ok = supervise(&crew, ok);
	free(crew.done);
	return ok ? 0 : -1;
}
