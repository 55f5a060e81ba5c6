// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "lock.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define LOCK_PATH     RUN_DIRECTORY "/lock"
#define LOCK_WAIT_S   60
#define LOCK_RETRY_US 5000

int run_file_open(const char *path, struct failure *failure)
{
	int fd = -1;

	/* An image may hold nothing but cubicctl. */
	mkdir("/run", 0755);
	/* Closed to other users, who could otherwise hold the lock. */
	if (!mkdir(RUN_DIRECTORY, 0700) || errno == EEXIST)
		fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
	if (fd < 0)
		return fail(failure, "cannot open %s: %s; run as root (sudo), with /run writable",
			    path, strerror(errno));
	return fd;
}

int lock_acquire(struct failure *failure)
{
	int fd = run_file_open(LOCK_PATH, failure);

	if (fd < 0)
		return -1;
	for (long waited_us = 0; waited_us < LOCK_WAIT_S * 1000000L; waited_us += LOCK_RETRY_US) {
		if (!flock(fd, LOCK_EX | LOCK_NB))
			return fd;
		usleep(LOCK_RETRY_US);
	}
	close(fd);
	return fail(failure,
		    "another command has held " LOCK_PATH " for %d s; "
		    "find it with 'lslocks', and resume or end it",
		    LOCK_WAIT_S);
}
