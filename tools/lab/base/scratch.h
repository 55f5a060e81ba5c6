/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Temporary directories. */
#ifndef LAB_SCRATCH_H
#define LAB_SCRATCH_H

/* A new private directory under TMPDIR, or NULL after a message. */
char *scratch_create(void);

/* Removes it with all that it holds, and frees the name. */
void scratch_remove(char *directory);

#endif
