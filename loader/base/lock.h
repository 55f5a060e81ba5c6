/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The lock that puts all changes to profiles on this machine in one order. */
#ifndef LOADER_LOCK_H
#define LOADER_LOCK_H

#include "failure.h"

#define RUN_DIRECTORY "/run/cubicctl"

/* Opens a file in RUN_DIRECTORY for reading and writing, making both if need be. */
int run_file_open(const char *path, struct failure *failure);

/* Waits for the lock, and returns a descriptor. Closing it, or dying, releases the lock. */
int lock_acquire(struct failure *failure);

#endif
