/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The estimate of Reno's window, RFC 9438 section 4.3. */
#ifndef CUBIC_RENO_H
#define CUBIC_RENO_H

#include "base/fixed.h"

/*
 * The additive increase per round trip. `auto` is 3(1 - beta) / (1 + beta), which matches Reno's
 * average window, until W_est is back at cwnd_prior; from there it is Reno's own 1.
 */
CUBIC_INLINE cubic_fp reno_alpha(const struct cubic_params *params, cubic_fp w_est,
				 cubic_fp cwnd_prior)
{
	if (params->alpha != CUBIC_AUTO)
		return fp_from(params->alpha) / CUBIC_MILLI;
	if (w_est >= cwnd_prior)
		return FP_ONE;
	return fp_from(3 * (CUBIC_MILLI - params->beta)) / (CUBIC_MILLI + params->beta);
}

#endif
