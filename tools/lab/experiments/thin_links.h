/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Three visits over links of 0.5 to 3 Mbit/s, where a large first flight does harm. */
#ifndef LAB_THIN_LINKS_H
#define LAB_THIN_LINKS_H

#include "study.h"

/* Asks for so many random cases, and reports the first visits and the later ones apart. */
void thin_links_run(struct study *study, const struct rivals *rivals, int count);

#endif
