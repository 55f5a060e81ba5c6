/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Traces as files. */
#ifndef LAB_STORE_H
#define LAB_STORE_H

#include "trace.h"

/* The file in `directory` that holds a description's trace. The caller frees the name. */
char *trace_path(const char *directory, const char *description);

/* Writes the file whole or not at all. */
int trace_save(const struct trace *trace, const char *path);

/* NULL, with no message, unless the file holds a whole trace of this description. */
struct trace *trace_load(const char *path, const char *description);

#endif
