/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What goes before a generated skeleton. */
#ifndef LOADER_SKELETON_H
#define LOADER_SKELETON_H

#include <bpf/libbpf.h>

/* The analyzer assumes that no system function frees memory, and sees a leak in the skeleton. */
/* NOLINTNEXTLINE(readability-redundant-declaration) */
void bpf_object__destroy_skeleton(struct bpf_object_skeleton *s);

#endif
