// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "cgroup.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#define FILEID_KERNFS  0xfe
#define ROOT_CGROUP_ID 1

/* mountinfo writes a blank or a backslash as \ooo. */
static void copy_field(char *out, size_t size, const char *field)
{
	for (; *field && size > 1; size--) {
		bool escaped = *field == '\\' && strspn(field + 1, "01234567") >= 3;

		*out++ = escaped ? (field[1] & 7) << 6 | (field[2] & 7) << 3 | (field[3] & 7)
				 : *field;
		field += escaped ? 4 : 1;
	}
	*out = '\0';
}

/* Within a cgroup namespace, another cgroup is called "/". */
static bool is_machine_root(const struct cgroup_place *place)
{
	struct statfs system;
	struct stat file;

	return !statfs(place->directory, &system) && system.f_type == CGROUP2_SUPER_MAGIC &&
	       !stat(place->directory, &file) && file.st_ino == ROOT_CGROUP_ID;
}

int cgroup_mounted(struct cgroup_place *mount)
{
	FILE *file = fopen("/proc/self/mountinfo", "re");
	char *line = NULL;
	size_t size = 0;
	bool found = false, whole = false;

	while (file && !whole && getline(&line, &size, file) > 0) {
		char *rest = line, *root = NULL;
		struct cgroup_place place;

		if (!strstr(line, " - cgroup2 "))
			continue;
		for (int field = 0; field < 4; field++)
			root = strsep(&rest, " ");
		if (!rest)
			continue;
		copy_field(place.directory, sizeof(place.directory), strsep(&rest, " "));
		whole = is_machine_root(&place);
		copy_field(place.path, sizeof(place.path), whole ? "/" : root);
		/* Any other from outside our cgroup namespace shows as /.., and has no path here.
		 */
		if (!whole && (!strncmp(place.path, "/..", 3) ||
			       (found && strlen(place.path) >= strlen(mount->path))))
			continue;
		*mount = place;
		found = true;
	}
	free(line);
	if (file)
		fclose(file);
	return found;
}

int cgroup_path_tidy(const char *text, char path[CGROUP_PATH_SIZE], struct failure *failure)
{
	char tidy[CGROUP_PATH_SIZE] = "/";
	const char *at = text + (strncmp(text, "0::", 3) ? 0 : 3);
	size_t used = 0;

	if (*at != '/')
		return fail_input(failure,
				  "cgroup: '%.80s' does not start with '/'; write it as in "
				  "/proc/PID/cgroup, such as /system.slice/nginx.service",
				  text);
	while (*(at += strspn(at, "/"))) {
		size_t length = strcspn(at, "/");

		if (length <= 2 && strspn(at, ".") == length)
			return fail_input(failure,
					  "cgroup: '%.80s' has a '.' or '..'; spell it out", text);
		if (length >= CGROUP_NAME_SIZE || used + length + 1 >= CGROUP_PATH_SIZE)
			return fail_input(failure,
					  "cgroup: '%.80s...' is too long; the limits are %d bytes "
					  "for a name and %d in all",
					  text, CGROUP_NAME_SIZE - 1, CGROUP_PATH_SIZE - 1);
		used += snprintf(tidy + used, sizeof(tidy) - used, "/%.*s", (int)length, at);
		at += length;
	}
	memcpy(path, tidy, sizeof(tidy));
	return 0;
}

int cgroup_top(struct cgroup_place *top, struct failure *failure)
{
	const char *chosen = getenv(CGROUP_TOP_VARIABLE);
	char path[CGROUP_PATH_SIZE];
	struct cgroup_place mount;

	if (!cgroup_mounted(&mount)) {
		failure_set(failure, false,
			    "rules need cgroup2, which is not mounted; "
			    "run 'mount -t cgroup2 none /sys/fs/cgroup'");
		return 0;
	}
	*top = mount;
	/* An empty value is more likely a slip in a script than a wish for the whole machine. */
	if (chosen &&
	    (cgroup_path_tidy(chosen, path, failure) || !cgroup_locate(&mount, path, top)))
		return fail_input(failure,
				  CGROUP_TOP_VARIABLE
				  " is '%.200s', which is no cgroup; "
				  "give a path as in /proc/PID/cgroup, or unset it",
				  chosen);
	return 1;
}

void cgroup_mention_reach(void)
{
	struct cgroup_place mount;

	if (!getenv(CGROUP_TOP_VARIABLE) && cgroup_mounted(&mount) && !is_machine_root(&mount))
		notice("rules and trials cover only this container (the cgroups in %.200s); to cover "
		       "the host, bind-mount the host's /sys/fs/cgroup into it, read-only if you like",
		       mount.directory);
}

const char *cgroup_below(const char *path, const char *ancestor)
{
	size_t length = strcmp(ancestor, "/") ? strlen(ancestor) : 0;

	if (!strcmp(path, ancestor))
		return "";
	return !strncmp(path, ancestor, length) && path[length] == '/' ? path + length : NULL;
}

bool cgroup_locate(const struct cgroup_place *ancestor, const char *path,
		   struct cgroup_place *place)
{
	const char *below = cgroup_below(path, ancestor->path);
	struct stat file;

	return below && snprintf(place->path, sizeof(place->path), "%s", path) < CGROUP_PATH_SIZE &&
	       snprintf(place->directory, PATH_MAX, "%s%s", ancestor->directory, below) <
		       PATH_MAX &&
	       !stat(place->directory, &file) && S_ISDIR(file.st_mode);
}

/* A cgroup's id is the file handle of its directory. */
static int open_by_id(const struct cgroup_place *mount, __u64 id)
{
	union {
		struct file_handle head;
		char room[sizeof(struct file_handle) + sizeof(id)];
	} handle = {.head = {.handle_bytes = sizeof(id), .handle_type = FILEID_KERNFS}};
	int mount_fd = open(mount->directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC), fd;

	if (mount_fd < 0)
		return -1;
	memcpy(handle.room + sizeof(handle.head), &id, sizeof(id));
	fd = open_by_handle_at(mount_fd, &handle.head, O_PATH | O_CLOEXEC);
	close(mount_fd);
	return fd;
}

int cgroup_path_of(const struct cgroup_place *mount, __u64 id, char path[CGROUP_PATH_SIZE])
{
	char link[32], directory[PATH_MAX] = "";
	int fd = open_by_id(mount, id);
	const char *below = NULL;
	struct stat file;

	path[0] = '\0';
	if (fd < 0)
		return -1;
	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	if (readlink(link, directory, sizeof(directory) - 1) > 0 && !stat(directory, &file) &&
	    file.st_ino == id)
		below = cgroup_below(directory, mount->directory);
	close(fd);
	if (!below)
		return -1;
	snprintf(path, CGROUP_PATH_SIZE, "%s%s",
		 *below && !strcmp(mount->path, "/") ? "" : mount->path, below);
	return 0;
}
