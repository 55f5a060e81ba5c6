// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "journal.h"
#include "base/lock.h"
#include "config_file.h"

#include <unistd.h>

#define DRAFT_PATH RUN_DIRECTORY "/draft.conf"

/* By whether the load replaces. */
static const char *const paths[] = {RUN_DIRECTORY "/loading.conf", RUN_DIRECTORY "/replacing.conf"};

int journal_write(const struct config *targets, bool replace, struct failure *failure)
{
	return config_write(targets, paths[replace], DRAFT_PATH, failure);
}

const char *journal_find(bool *replace)
{
	*replace = !access(paths[true], F_OK);
	return access(paths[*replace], F_OK) ? NULL : paths[*replace];
}

void journal_clear(void)
{
	bool replace;
	const char *path = journal_find(&replace);

	if (path)
		unlink(path);
}
