// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * A least-squares fit of log speed to the arm, with a level for each stratum. Its interval comes
 * from the likelihood ratio of the t statistic, averaged over a normal prior on the effect: that is
 * a martingale, so by Ville's inequality it passes 1 / risk with probability `risk` at most, ever.
 */
#include "trial_gain.h"

#include <math.h>

/* Natural logarithms to a unit of the tallies. */
#define NATS (M_LN2 / (1 << TRIAL_LOG_BITS))

/* Information is n1 n2 / (n1 + n2), so these are 20 connections in each arm. */
#define LEAST_INFORMATION 10.0
#define PRIOR_INFORMATION 10.0

/*
 * Added to the residual squares, as if one connection had been e times off. On a very steady path
 * the spread so far says nothing of the rare stall that has yet to come.
 */
#define UNSEEN_SQUARES 1.0

struct fit {
	double effect, information;
	double squares, freedom; /* of the residuals */
};

static double mean(const struct stratum_tally *stratum)
{
	return NATS * stratum->sum / stratum->count;
}

static double squares_about_mean(const struct stratum_tally *stratum)
{
	return fmax(0, NATS * NATS * stratum->squares - stratum->count * pow(mean(stratum), 2));
}

/* The residuals include how the effect varies between strata, whose mix is itself a sample. */
static struct fit fit_effect(const struct stratum_tally *a, const struct stratum_tally *b,
			     int count)
{
	struct fit fit = {.freedom = -1};
	double weighted = 0;

	for (; count--; a++, b++) {
		double weight, difference;

		if (!a->count || !b->count)
			continue;
		weight = (double)a->count * b->count / (a->count + b->count);
		difference = mean(a) - mean(b);
		fit.information += weight;
		weighted += weight * difference;
		fit.squares += squares_about_mean(a) + squares_about_mean(b) +
			       weight * difference * difference;
		fit.freedom += a->count + b->count - 1;
	}
	fit.effect = fit.information > 0 ? weighted / fit.information : NAN;
	fit.squares = fmax(0, fit.squares - weighted * fit.effect);
	return fit;
}

/*
 * With x = t^2 / freedom and r = prior / (prior + information), the averaged ratio is
 * sqrt(r) ((1 + x) / (1 + r x))^((freedom + 1) / 2). This solves for where it is 1 / risk.
 */
static double half_width(const struct fit *fit, double risk)
{
	double r = PRIOR_INFORMATION / (PRIOR_INFORMATION + fit->information);
	double gap, x;

	if (fit->information < LEAST_INFORMATION)
		return INFINITY;
	gap = -expm1(log(risk * risk * r) / (fit->freedom + 1));
	if (1 - gap <= r)
		return INFINITY;
	x = gap / (1 - gap - r);
	return sqrt(x * (fit->squares + UNSEEN_SQUARES) / fit->information);
}

struct trial_gain trial_gain(const struct stratum_tally *arm, const struct stratum_tally *other,
			     int count, double risk)
{
	struct fit fit = fit_effect(arm, other, count);
	double half = half_width(&fit, risk);

	if (isinf(half))
		return (struct trial_gain){exp(fit.effect), 0, INFINITY};
	return (struct trial_gain){exp(fit.effect), exp(fit.effect - half), exp(fit.effect + half)};
}

double trial_bytes_per_s(const struct stratum_tally *strata, int count)
{
	struct stratum_tally all = {0};

	for (int i = 0; i < count; i++) {
		all.count += strata[i].count;
		all.sum += strata[i].sum;
	}
	return all.count ? 1e6 * exp(mean(&all)) : NAN;
}
