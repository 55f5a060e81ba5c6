/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Asking the kernel what it would take. */
#ifndef LOADER_PROBES_H
#define LOADER_PROBES_H

#include "base/failure.h"

/*
 * Checks that the kernel has BTF and BPF congestion control. Its version says nothing, since
 * distributions backport; the verifier has the last word.
 */
int controller_check_kernel(struct failure *failure);

/* Checks that no algorithm has this name, and that the kernel's list has room for it. */
int controller_check_name(const char *name, struct failure *failure);

/* Says that another algorithm has the name, and returns -1. */
int controller_fail_taken(const char *name, struct failure *failure);

/* Under lockdown=confidentiality the kernel refuses any program with bpf_probe_read_kernel(). */
bool controller_may_probe_read(void);

#endif
