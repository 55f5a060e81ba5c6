/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * A keeper is a process that runs a command and answers for all that the command starts, daemons
 * included. On SIGTERM, or if its parent dies, it ends them all. It exits only when none is left,
 * with the command's status as a shell would give it.
 */
#ifndef LAB_KEEPER_H
#define LAB_KEEPER_H

#include <stdbool.h>
#include <sys/types.h>

struct command {
	char *const *argv;
	int namespace;
	/*
	 * The process group to run in. A service has none: it gets a session of its own, no input,
	 * and standard error for its output, and it lasts as long as any process of it does.
	 */
	pid_t group;
};

/* Returns the keeper's process id, or -1 after a message. */
pid_t keeper_start(const struct command *command);

/* What wait() gave, as a shell has it: the exit status, or 128 plus the signal. */
int shell_status(int wait_status);

#endif
