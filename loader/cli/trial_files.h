/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Reading files of trials' JSON reports. */
#ifndef CLI_TRIAL_FILES_H
#define CLI_TRIAL_FILES_H

#include "base/failure.h"
#include "trials/trial.h"

/* Adds up every report in the files, whose list ends in NULL. "-" is standard input. */
int trial_files_merge(struct trial *sum, char *const *paths, struct failure *failure);

#endif
