// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* A profile as release 0.1.0 left it in the kernel. */
#define LAYOUT  1
#define RELEASE "0.1.0"
#include "earlier_profile.h"
