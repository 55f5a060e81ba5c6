/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Which of the runs in a study's directory it may use. */
#ifndef LAB_KEPT_H
#define LAB_KEPT_H

#include "study.h"

/* The run of a description, or NULL. If one is there but will not do, study->refusal says why. */
struct trace *kept_run(struct study *study, const char *description);

#endif
