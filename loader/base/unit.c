// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "unit.h"

#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define TYPES_WITH_CGROUP    " .service .scope .slice .socket .mount .swap "
#define TYPES_WITHOUT_CGROUP " .target .timer .path .device .automount "
/* systemd puts a '_' before a name that could clash with one of the kernel's files. */
#define FILE_PREFIXES " cgroup cpu cpuacct cpuset io blkio memory devices pids "
#define SYSTEMD_RUNS  "/run/systemd/system"

/* What `systemctl show` printed, after a newline. */
struct properties {
	char text[8192];
};

struct property {
	char text[CGROUP_PATH_SIZE];
};

static bool is_listed(const char *list, const char *word, size_t length)
{
	char padded[CGROUP_NAME_SIZE + 2];

	snprintf(padded, sizeof(padded), " %.*s ", (int)length, word);
	return strstr(list, padded);
}

static bool has_type(const char *name, const char *types)
{
	const char *dot = strrchr(name, '.');

	return dot && dot != name && is_listed(types, dot, strlen(dot));
}

int unit_name(const char *text, char unit[CGROUP_NAME_SIZE], struct failure *failure)
{
	char name[CGROUP_NAME_SIZE] = "";
	const char *at = text;

	while (isascii(*at) && *at && (isalnum(*at) || strchr(":_.-\\@", *at)))
		at++;
	if (*at || at == text ||
	    snprintf(name, sizeof(name), "%s%s", text,
		     has_type(text, TYPES_WITH_CGROUP) ? "" : ".service") >= CGROUP_NAME_SIZE)
		return fail_input(failure,
				  "unit: '%.80s' is not a unit's name; write one as nginx.service",
				  text);
	if (has_type(text, TYPES_WITHOUT_CGROUP))
		return fail_input(failure, "unit: %.80s runs no process; name a service", text);
	if (strstr(name, "@.") == strrchr(name, '.') - 1)
		return fail_input(failure,
				  "unit: %.80s is a template; name an instance, or their slice",
				  text);
	memcpy(unit, name, sizeof(name));
	return 0;
}

bool unit_of_cgroup(const char *path, char unit[CGROUP_NAME_SIZE])
{
	do {
		size_t length;

		path += *path == '/';
		path += *path == '_';
		length = strcspn(path, "/");
		snprintf(unit, CGROUP_NAME_SIZE, "%.*s", (int)length, path);
		path += length;
	} while (has_type(unit, " .slice "));
	if (!has_type(unit, TYPES_WITH_CGROUP))
		unit[0] = '\0';
	return unit[0];
}

/* Looks through the slices below `parent`. This finds a running unit with no help from systemd. */
static bool search(const struct cgroup_place *parent, const char *unit, int levels,
		   char path[CGROUP_PATH_SIZE])
{
	DIR *directory = levels ? opendir(parent->directory) : NULL;
	const struct dirent *entry;
	bool found = false;

	while (!found && directory && (entry = readdir(directory))) {
		bool is_it = !strcmp(entry->d_name + (entry->d_name[0] == '_'), unit);
		char child_path[CGROUP_PATH_SIZE + NAME_MAX + 1];
		struct cgroup_place child;

		snprintf(child_path, sizeof(child_path), "%s/%s",
			 strcmp(parent->path, "/") ? parent->path : "", entry->d_name);
		if ((!is_it && !has_type(entry->d_name, " .slice ")) ||
		    !cgroup_locate(parent, child_path, &child))
			continue;
		if (is_it)
			strncpy(path, child.path, CGROUP_PATH_SIZE);
		found = is_it || search(&child, unit, levels - 1, path);
	}
	if (directory)
		closedir(directory);
	return found;
}

/* Asks systemd. With no answer, every property is empty. systemctl has its own time limit. */
static void show(const char *unit, struct properties *properties)
{
	static const char wanted[] =
		"--property=Id,LoadState,ControlGroup,Slice,FragmentPath,RequiredBy,TriggeredBy";
	const char *words[] = {"systemctl", "show", wanted, "--", unit, NULL};
	posix_spawn_file_actions_t actions;
	size_t used = 1;
	ssize_t got;
	int ends[2];
	pid_t child;

	*properties = (struct properties){"\n"};
	if (pipe2(ends, O_CLOEXEC))
		return;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
	posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
	if (posix_spawnp(&child, words[0], &actions, NULL, (char **)words, environ))
		child = 0;
	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	while ((got = read(ends[0], properties->text + used, sizeof(*properties) - used - 1)) > 0)
		used += got;
	close(ends[0]);
	if (child)
		waitpid(child, NULL, 0);
}

static struct property property(const struct properties *properties, const char *key)
{
	struct property value = {""};
	char start[32];
	size_t length = snprintf(start, sizeof(start), "\n%s=", key);
	const char *at = strstr(properties->text, start);

	if (at)
		snprintf(value.text, sizeof(value.text), "%.*s", (int)strcspn(at + length, "\n"),
			 at + length);
	return value;
}

/* A unit that is not running has no cgroup yet, and will get one in that of its slice. */
static bool foresee(const struct properties *unit, int levels, char path[CGROUP_PATH_SIZE])
{
	struct property id = property(unit, "Id"), cgroup = property(unit, "ControlGroup");
	bool escaped = id.text[0] == '_' || id.text[0] == '.' ||
		       is_listed(FILE_PREFIXES, id.text, strcspn(id.text, "."));
	struct properties slice;
	size_t used;

	if (cgroup.text[0] || !strcmp(id.text, "-.slice")) {
		strncpy(path, cgroup.text[0] ? cgroup.text : "/", CGROUP_PATH_SIZE);
		return true;
	}
	if (!levels || strcmp(property(unit, "LoadState").text, "loaded") != 0)
		return false;
	show(property(unit, "Slice").text, &slice);
	if (!foresee(&slice, levels - 1, path))
		return false;
	used = strcmp(path, "/") ? strlen(path) : 0;
	return snprintf(path + used, CGROUP_PATH_SIZE - used, "/%s%s", escaped ? "_" : "",
			id.text) < (int)(CGROUP_PATH_SIZE - used);
}

/* systemd calls any slice loaded, however it is misspelt. */
static bool is_made_up(const char *unit, const struct properties *properties)
{
	return has_type(unit, " .slice ") && !property(properties, "ControlGroup").text[0] &&
	       !property(properties, "FragmentPath").text[0] &&
	       !property(properties, "RequiredBy").text[0];
}

/* systemd makes a listener in the cgroup of its socket unit, and accepted sockets inherit that. */
static void mention_socket(const char *unit, struct property triggers)
{
	char *rest = triggers.text;

	for (const char *trigger; (trigger = strsep(&rest, " "));)
		if (has_type(trigger, " .socket "))
			notice("%s is socket-activated: select the connections that it accepts with --unit %s",
			       unit, trigger);
}

int unit_cgroup(const char *unit, char path[CGROUP_PATH_SIZE], struct failure *failure)
{
	struct properties properties;
	struct cgroup_place top;
	bool found;

	if (cgroup_top(&top, failure) <= 0)
		return -1;
	found = search(&top, unit, RULE_MAX_DEPTH, path);
	if (found && access(SYSTEMD_RUNS, F_OK))
		return 0;
	show(unit, &properties);
	if (!found &&
	    (is_made_up(unit, &properties) || !foresee(&properties, RULE_MAX_DEPTH, path))) {
		path[0] = '\0';
		return fail_input(failure, "unknown unit %s; %s", unit,
				  properties.text[1] ? "see 'systemctl list-units --all'"
						     : "no cgroup has that name, and systemd does "
						       "not answer; use --cgroup or --port");
	}
	mention_socket(unit, property(&properties, "TriggeredBy"));
	return 0;
}
