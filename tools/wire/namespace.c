// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "namespace.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int namespace_current(void)
{
	return open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
}

int namespace_create(void)
{
	return unshare(CLONE_NEWNET) ? -1 : namespace_current();
}

int namespace_enter(int namespace)
{
	return setns(namespace, CLONE_NEWNET);
}

static int write_and_close(int fd, const char *text)
{
	int err = write(fd, text, strlen(text)) < 0 ? -1 : 0;

	close(fd);
	return err;
}

int namespace_sysctl(int namespace, const char *key, const char *value)
{
	char path[128];
	int fd;

	if (namespace_enter(namespace))
		return -1;
	snprintf(path, sizeof(path), "/proc/sys/net/%s", key);
	fd = open(path, O_WRONLY | O_CLOEXEC);
	return fd < 0 ? -1 : write_and_close(fd, value);
}

static int run_ip(int input)
{
	char *const argv[] = {"ip", "-batch", "-", NULL};
	posix_spawn_file_actions_t actions;
	int status;
	pid_t child;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
	errno = posix_spawnp(&child, argv[0], &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	if (errno || waitpid(child, &status, 0) < 0)
		return -1;
	errno = EINVAL;
	return status ? -1 : 0;
}

int namespace_ip(int namespace, const char *lines)
{
	int ends[2], err;

	if (namespace_enter(namespace) || pipe2(ends, O_CLOEXEC | O_NONBLOCK))
		return -1;
	err = write_and_close(ends[1], lines) ? -1 : run_ip(ends[0]);
	close(ends[0]);
	return err;
}
