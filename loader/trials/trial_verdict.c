// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "trial_verdict.h"

#include <math.h>

/* The risk is shared out among all the intervals. A tenth each goes to those by byte and size. */
#define RISK      (1 - TRIAL_CONFIDENCE)
#define SIDE_RISK (RISK / 10)

/* Connections are small if they are so many doublings below the one with the median byte. */
#define SMALL_DOUBLINGS 5

static const struct trial_gain itself = {1, 1, 1}, unknown = {NAN, 0, INFINITY};

static double pairs(const struct trial *trial)
{
	return trial->entry.arm_count * (trial->entry.arm_count - 1) / 2.0;
}

static int median_bytes_stratum(const struct trial *trial)
{
	double bytes[TRIAL_STRATA + 1] = {0};
	int median = 0;

	for (int stratum = 0; stratum < TRIAL_STRATA; stratum++) {
		bytes[stratum + 1] = bytes[stratum];
		for (size_t arm = 0; arm < trial->entry.arm_count; arm++)
			bytes[stratum + 1] +=
				ldexp(trial->tallies[arm].strata[stratum].count, stratum);
	}
	while (2 * bytes[median + 1] < bytes[TRIAL_STRATA])
		median++;
	return median;
}

/* Whether a line below this stratum would leave an arm too few, or cut through like connections. */
static bool is_bad_line(const struct trial *trial, int first)
{
	double above = 0, just_below = 0;

	for (size_t arm = 0; arm < trial->entry.arm_count; arm++) {
		const struct arm_tally *tally = &trial->tallies[arm];
		double count = trial_transfer_speed(tally, first, TRIAL_STRATA).count;

		if (count < TRIAL_LEAST)
			return true;
		above += count;
		just_below += tally->strata[first - 1].count;
	}
	return 4 * just_below > above;
}

/*
 * The first stratum that counts. The line is far below where the bytes are, since one through them
 * would select by speed wherever that changes size. It is at most 16 KiB, which is about one first
 * flight, or up to 128 KiB where there is a gap.
 */
static int first_counted(const struct trial *trial)
{
	int first = median_bytes_stratum(trial) - SMALL_DOUBLINGS;

	first = (int)fmax(0, fmin(first, tally_first_stratum(2)));
	while (first > (int)tally_first_stratum(1) && is_bad_line(trial, first))
		first--;
	return first;
}

static bool excludes_one(struct trial_gain gain)
{
	return gain.low > 1 || gain.high < 1;
}

static bool sizes_differ(const struct trial *trial, int first)
{
	struct trial_mean baseline = trial_transfer_size(&trial->tallies[0], first, TRIAL_STRATA);

	for (size_t arm = 1; arm < trial->entry.arm_count; arm++)
		if (excludes_one(trial_gain(
			    trial_transfer_size(&trial->tallies[arm], first, TRIAL_STRATA),
			    baseline, RISK / (trial->entry.arm_count - 1))))
			return true;
	return false;
}

static struct trial_gain size_gain(const struct trial *trial, size_t arm, int size)
{
	int first = (int)tally_first_stratum(size), end = (int)tally_first_stratum(size + 1);

	return trial_gain(trial_transfer_speed(&trial->tallies[arm], first, end),
			  trial_transfer_speed(&trial->tallies[0], first, end),
			  SIDE_RISK / ((trial->entry.arm_count - 1) * TRIAL_SIZES));
}

static struct trial_gain byte_gain(const struct trial_verdict *verdict, const struct trial *trial,
				   size_t arm, size_t other)
{
	return trial_gain(verdict->arms[arm].byte, verdict->arms[other].byte,
			  SIDE_RISK / pairs(trial));
}

static void compare(struct trial_verdict *verdict, const struct trial *trial, size_t index)
{
	struct arm_gains *arm = &verdict->arms[index];

	for (size_t other = 0; other < trial->entry.arm_count; other++)
		arm->over[other] = trial_gain(arm->transfer, verdict->arms[other].transfer,
					      (RISK - 2 * SIDE_RISK) / pairs(trial));
	arm->over[index] = itself;
	arm->by_byte = index ? byte_gain(verdict, trial, index, 0) : itself;
	for (int size = 0; size < TRIAL_SIZES; size++)
		arm->by_size[size] = !index                  ? itself
				     : verdict->sizes_differ ? unknown
							     : size_gain(trial, index, size);
}

/* The fastest arm but for `except`. One with no speed yet comes last. */
static size_t fastest(const struct trial_verdict *verdict, size_t count, size_t except)
{
	size_t best = !except;

	for (size_t arm = 0; arm < count; arm++) {
		double speed = verdict->arms[arm].transfer.value;

		if (arm != except && !isnan(speed) &&
		    !(speed <= verdict->arms[best].transfer.value))
			best = arm;
	}
	return best;
}

bool trial_is_favoured(const struct trial *trial, size_t arm)
{
	__u64 allowed = trial->tallies[arm].outcomes[RULE_TAKEN] / 4 + TRIAL_LEAST;

	for (size_t other = 0; trial->remembers[arm] && other < trial->entry.arm_count; other++)
		if (trial->remembers[other] &&
		    trial->outside[arm] > trial->outside[other] + allowed)
			return true;
	return false;
}

static void decide(struct trial_verdict *verdict, const struct trial *trial)
{
	const struct trial_gain *over = verdict->arms[verdict->leader].over;
	const struct trial_gain *by_byte = &verdict->by_byte;
	enum trial_result result;
	double lowest = INFINITY;

	for (size_t other = 0; other < trial->entry.arm_count; other++)
		if (other != verdict->leader)
			lowest = fmin(lowest, over[other].low);
	if (lowest > 1)
		result = TRIAL_WINNER;
	else if (lowest > 1 / TRIAL_EVEN_RATIO &&
		 over[verdict->runner_up].high < TRIAL_EVEN_RATIO && !verdict->too_brief)
		result = TRIAL_EVEN;
	else
		return;
	if (by_byte->high < 1 || (result == TRIAL_EVEN && by_byte->low > 1))
		verdict->doubt = TRIAL_BYTES_DIFFER;
	else if (trial_is_favoured(trial, verdict->leader))
		verdict->doubt = TRIAL_FAVOURED;
	else
		verdict->result = result;
}

void trial_judge(struct trial_verdict *verdict, const struct trial *trial)
{
	int wanted = (int)fmin(tally_top_bit(trial->min_bytes), TRIAL_STRATA - 1);
	int first = trial->min_bytes ? wanted : first_counted(trial);
	size_t count = trial->entry.arm_count;

	*verdict = (struct trial_verdict){.min_bytes = 1ULL << first,
					  .sizes_differ = sizes_differ(trial, first)};
	for (size_t arm = 0; arm < count; arm++) {
		const struct arm_tally *tally = &trial->tallies[arm];

		verdict->arms[arm].transfer = trial_transfer_speed(tally, first, TRIAL_STRATA);
		verdict->arms[arm].byte = trial_byte_speed(tally, wanted, TRIAL_STRATA);
	}
	for (size_t arm = 0; arm < count; arm++)
		compare(verdict, trial, arm);
	verdict->leader = fastest(verdict, count, count);
	verdict->runner_up = fastest(verdict, count, verdict->leader);
	verdict->by_byte = byte_gain(verdict, trial, verdict->leader, verdict->runner_up);
	verdict->too_brief =
		verdict->arms[verdict->leader].transfer.count &&
		1e6 * verdict->arms[verdict->leader].transfer.time_s < 2 * trial->tick_us;
	decide(verdict, trial);
}
