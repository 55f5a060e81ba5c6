// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "netns.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <mntent.h>
#include <sched.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#define OWN_PATH     "/proc/thread-self/ns/net"
#define DEFAULT_PATH "/proc/sys/net/ipv4/tcp_congestion_control"

struct walk {
	int (*visit)(void *context, struct failure *failure);
	void *context;
	struct failure *failure;
	int own_fd;
	__u32 own_inode;
	void *seen; /* a tree of inode numbers */
};

static int compare_inodes(const void *a, const void *b)
{
	return (*(const ino_t *)a > *(const ino_t *)b) - (*(const ino_t *)a < *(const ino_t *)b);
}

/* Without memory a namespace is visited twice, which does no harm. */
static bool seen_before(struct walk *walk, ino_t inode)
{
	ino_t *copy;

	if (tfind(&inode, &walk->seen, compare_inodes))
		return true;
	copy = malloc(sizeof(*copy));
	if (copy) {
		*copy = inode;
		if (!tsearch(copy, &walk->seen, compare_inodes))
			free(copy);
	}
	return false;
}

/* Passes over a path that is gone by now, is closed to us, or is another kind of namespace. */
static int visit_path(struct walk *walk, const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC), status = 0;
	struct stat file;

	if (fd < 0)
		return 0;
	if (fstat(fd, &file) || seen_before(walk, file.st_ino))
		goto out;
	if (file.st_ino == walk->own_inode) {
		status = walk->visit(walk->context, walk->failure);
	} else if (!setns(fd, CLONE_NEWNET)) {
		status = walk->visit(walk->context, walk->failure);
		if (setns(walk->own_fd, CLONE_NEWNET))
			status = fail_errno(walk->failure, "return to our network namespace");
	}
out:
	close(fd);
	return status;
}

static int visit_mounts(struct walk *walk)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const struct mntent *mount;
	int status = 0;

	if (!mounts)
		return 0;
	while (!status && (mount = getmntent(mounts)))
		if (!strcmp(mount->mnt_type, "nsfs"))
			status = visit_path(walk, mount->mnt_dir);
	endmntent(mounts);
	return status;
}

static int visit_processes(struct walk *walk)
{
	int status = 0;
	glob_t paths;

	if (glob("/proc/[0-9]*/ns/net", GLOB_NOSORT, NULL, &paths))
		return 0;
	for (size_t i = 0; !status && i < paths.gl_pathc; i++)
		status = visit_path(walk, paths.gl_pathv[i]);
	globfree(&paths);
	return status;
}

int netns_visit(int (*visit)(void *context, struct failure *failure), void *context,
		struct failure *failure)
{
	struct walk walk = {
		.visit = visit, .context = context, .failure = failure, .own_inode = netns_inode()};
	bool failed;

	walk.own_fd = open(OWN_PATH, O_RDONLY | O_CLOEXEC);
	/* A kernel without network namespaces has just the one. */
	if (walk.own_fd < 0)
		return visit(context, failure);
	failed = visit_path(&walk, "/proc/1/ns/net") || visit_path(&walk, OWN_PATH) ||
		 visit_mounts(&walk) || visit_processes(&walk);
	tdestroy(walk.seen, free);
	close(walk.own_fd);
	return failed ? -1 : 0;
}

__u32 netns_inode(void)
{
	struct stat file;

	return stat(OWN_PATH, &file) ? 0 : file.st_ino;
}

int netns_cookie(__u64 *cookie, struct failure *failure)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0), status = 0;
	socklen_t size = sizeof(*cookie);

	if (fd < 0 || getsockopt(fd, SOL_SOCKET, SO_NETNS_COOKIE, cookie, &size))
		status = fail_errno(failure, "identify the network namespace");
	if (fd >= 0)
		close(fd);
	return status;
}

void netns_default(char name[CUBIC_NAME_SIZE])
{
	int fd = open(DEFAULT_PATH, O_RDONLY | O_CLOEXEC);

	memset(name, 0, CUBIC_NAME_SIZE);
	if (fd < 0)
		return;
	if (read(fd, name, CUBIC_NAME_SIZE - 1) > 0)
		name[strcspn(name, "\n")] = '\0';
	close(fd);
}

int netns_set_default(const char *name, struct failure *failure)
{
	int fd = open(DEFAULT_PATH, O_WRONLY | O_CLOEXEC), error = 0;

	if (fd < 0 || (name && write(fd, name, strlen(name)) < 0))
		error = errno;
	if (fd >= 0)
		close(fd);
	if (!error)
		return 0;
	return fail(failure, "cannot change the default of network namespace %u: %s; %s",
		    netns_inode(), strerror(error),
		    fd < 0 ? "run as root, with /proc/sys writable"
			   : "see sysctl net.ipv4.tcp_allowed_congestion_control");
}
