/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The options of `cubic-lab reproduce` that shape a study. */
#ifndef LAB_STUDY_OPTIONS_H
#define LAB_STUDY_OPTIONS_H

#include "../experiments/study.h"
#include "arguments.h"

/* Takes the current word, and its value. Returns -1 after a message if it is none of them. */
int study_read_option(struct study *study, struct arguments *arguments);

#endif
