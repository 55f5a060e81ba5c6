/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* `cubic-lab worker`: the process that a crew starts. */
#ifndef LAB_WORKER_H
#define LAB_WORKER_H

/* Takes the words after "worker", and returns the exit status. */
int worker_command(char **argv);

#endif
