// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "change.h"
#include "base/lock.h"
#include "config_file.h"
#include "journal.h"
#include "load.h"

/* There is one attempt, so that a record which cannot be carried out blocks nothing. */
static void finish_interrupted(void)
{
	struct load_request request = {.exact = true, .keep_default = true};
	const char *path = journal_find(&request.replace);
	struct failure failure;

	if (!path)
		return;
	if (config_read(&request.config, path, true, &failure) || profiles_load(&request, &failure))
		notice("gave up on a load that was interrupted: %s", failure.text);
	else
		notice("finished a load that was interrupted");
	journal_clear();
}

int change_begin(struct failure *failure)
{
	int lock = lock_acquire(failure);

	if (lock >= 0)
		finish_interrupted();
	return lock;
}
