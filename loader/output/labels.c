// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "labels.h"
#include "base/netns.h"
#include "profile/flows.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

__u32 netns_named(const char *name)
{
	char path[PATH_MAX];
	struct stat file;

	snprintf(path, sizeof(path), "%s%s", strchr(name, '/') ? "" : NETNS_DIRECTORY "/", name);
	return stat(path, &file) || !S_ISREG(file.st_mode) ? 0 : file.st_ino;
}

struct label profile_label(const struct profile *profile)
{
	struct label label;

	snprintf(label.text, sizeof(label.text), "%s%s", profile->name,
		 profile->draining ? "(draining)" : "");
	return label;
}

struct label endpoint_label(const __u8 address[16], __u16 port)
{
	struct address_text host = flow_address(address);
	struct label label;

	snprintf(label.text, sizeof(label.text), strchr(host.text, ':') ? "[%s]:%u" : "%s:%u",
		 host.text, port);
	return label;
}

struct label count_label(__u32 value, __u32 none)
{
	struct label label = {"-"};

	if (value != none)
		snprintf(label.text, sizeof(label.text), "%u", value);
	return label;
}

static struct {
	struct named_netns {
		__u32 inode;
		struct label label;
	} * items;
	size_t count;
	bool read;
} names;

static void read_names(void)
{
	DIR *directory = opendir(NETNS_DIRECTORY);
	const struct dirent *entry;

	names.read = true;
	names.count = 0;
	if (!directory)
		return;
	while ((entry = readdir(directory))) {
		struct named_netns found = {netns_named(entry->d_name), {""}};
		struct named_netns *items =
			reallocarray(names.items, names.count + 1, sizeof(found));

		if (!items)
			break;
		for (size_t i = 0; entry->d_name[i] && i < sizeof(found.label.text) - 1; i++)
			found.label.text[i] = isgraph((unsigned char)entry->d_name[i])
						      ? entry->d_name[i]
						      : (char)'?';
		names.items = items;
		names.items[names.count++] = found;
	}
	closedir(directory);
}

struct label netns_label(__u32 inode)
{
	if (!names.read)
		read_names();
	foreach(named, &names)
		if (inode && named->inode == inode)
			return named->label;
	return count_label(inode, 0);
}

void netns_labels_expire(void)
{
	names.read = false;
}
