/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What `why` prints. */
#ifndef CLI_WHY_PRINT_H
#define CLI_WHY_PRINT_H

#include "why/advice.h"

/* As tables and advice, in lines of `width`, or 0 for any. */
int why_print(const struct adviser *adviser, int width, struct failure *failure);

void why_print_json(const struct adviser *adviser);

#endif
