// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "scratch.h"

#include <ftw.h>
#include <stdlib.h>

#include "lab.h"

char *scratch_create(void)
{
	const char *parent = getenv("TMPDIR");
	char *directory = lab_format("%s/cubic-lab.XXXXXX", parent && *parent ? parent : "/tmp");

	if (mkdtemp(directory))
		return directory;
	lab_errno("cannot make a temporary directory; check TMPDIR");
	free(directory);
	return NULL;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status, (void)type, (void)walk;
	return remove(path);
}

void scratch_remove(char *directory)
{
	if (directory)
		nftw(directory, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
	free(directory);
}
