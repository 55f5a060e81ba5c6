/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The start of every change to profiles. */
#ifndef LOADER_CHANGE_H
#define LOADER_CHANGE_H

#include "base/failure.h"

/*
 * Takes the lock, and finishes the work of a command that was killed while it had it. Returns a
 * descriptor, to be closed when the change is made.
 */
int change_begin(struct failure *failure);

#endif
