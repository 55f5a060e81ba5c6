// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "keeper.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../wire/namespace.h"
#include "../base/lab.h"

#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND  127
/* Between SIGTERM and SIGKILL, and between one SIGKILL and the next for what forked meanwhile. */
#define GRACE_S 2.0
#define RETRY_S 0.05

int shell_status(int wait_status)
{
	return WIFSIGNALED(wait_status) ? 128 + WTERMSIG(wait_status) : WEXITSTATUS(wait_status);
}

/* 0 if the process has none, or has gone. */
static pid_t parent_of(pid_t pid)
{
	char path[32], text[128] = "";
	const char *name_end;
	int fd;

	snprintf(path, sizeof(path), "/proc/%d/stat", pid);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return 0;
	name_end = read(fd, text, sizeof(text) - 1) > 0 ? strrchr(text, ')') : NULL;
	close(fd);
	return name_end ? (pid_t)strtol(name_end + strlen(") S "), NULL, 10) : 0;
}

static void signal_descendants(int number)
{
	DIR *processes = opendir("/proc");
	pid_t self = getpid();

	for (const struct dirent *entry; processes && (entry = readdir(processes));) {
		pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10), ancestor = pid;

		while (ancestor > 1 && ancestor != self)
			ancestor = parent_of(ancestor);
		if (ancestor == self && pid != self)
			kill(pid, number);
	}
	if (processes)
		closedir(processes);
}

static int detach(void)
{
	int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);

	if (nothing < 0 || setsid() < 0 || dup2(nothing, STDIN_FILENO) < 0)
		return -1;
	return dup2(STDERR_FILENO, STDOUT_FILENO) < 0 ? -1 : 0;
}

static int run(const struct command *command)
{
	sigset_t none;
	int status;

	if (namespace_enter(command->namespace) ||
	    (command->group ? setpgid(0, command->group) : detach())) {
		lab_errno("cannot start '%s'", command->argv[0]);
		return EXIT_CANNOT_RUN;
	}
	signal(SIGPIPE, SIG_DFL);
	signal(SIGTERM, SIG_DFL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	execvp(command->argv[0], command->argv);
	status = errno == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
	lab_errno("cannot run '%s'", command->argv[0]);
	return status;
}

static int keep(pid_t child, bool service)
{
	double kill_at_s = INFINITY;
	bool stop = false;
	sigset_t awaited;
	int result = 0;

	sigemptyset(&awaited);
	sigaddset(&awaited, SIGCHLD);
	sigaddset(&awaited, SIGTERM);
	for (;;) {
		struct timespec retry = lab_timespec(RETRY_S);
		int status;
		pid_t ended;

		while ((ended = waitpid(-1, &status, WNOHANG)) > 0) {
			if (ended == child) {
				result = shell_status(status);
				stop |= result || !service;
				child = 0;
			} else if (!child && !stop) {
				result = shell_status(status); /* of a daemon */
			}
		}
		if (ended < 0)
			return result;
		if (stop && isinf(kill_at_s)) {
			signal_descendants(SIGTERM);
			kill_at_s = lab_now_s() + GRACE_S;
		} else if (lab_now_s() >= kill_at_s) {
			signal_descendants(SIGKILL);
		}
		stop |= sigtimedwait(&awaited, NULL, stop ? &retry : NULL) == SIGTERM;
	}
}

pid_t keeper_start(const struct command *command)
{
	pid_t parent = getpid(), pid = fork();
	sigset_t all;

	if (pid)
		return pid < 0 ? lab_errno("cannot start '%s'", command->argv[0]) : pid;
	/* The real-time priority is for the wire alone. */
	if (sched_getscheduler(0) == SCHED_FIFO)
		sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){0});
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, NULL);
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	if (getppid() != parent)
		_exit(EXIT_FAILURE);
	pid = fork();
	if (!pid)
		_exit(run(command));
	if (pid < 0) {
		lab_errno("cannot start '%s'", command->argv[0]);
		_exit(EXIT_CANNOT_RUN);
	}
	close_range(0, ~0U, 0);
	_exit(keep(pid, !command->group));
}
