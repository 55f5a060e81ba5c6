/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The algorithm's entry points, called in the order and on the conditions that bpf/cc/ has. */
#ifndef TEST_ADAPTER_H
#define TEST_ADAPTER_H

#include "check.h"
#include "store.h"

#define MS      1000U
#define SECONDS 1000000ULL
#define MINUTES (60 * SECONDS)
/* Where clocks start, so that 32 bits of them wrap early in every test. */
#define FIRST_US (4294967296.0 - 300 * MS)

enum event {
	EVENT_LOSS = CUBIC_LOSS,
	EVENT_ECN = CUBIC_ECN,
	EVENT_TIMEOUT = CUBIC_TIMEOUT,
	EVENT_TIMEOUT_AGAIN, /* within a reduction, so that it makes none of its own */
	EVENT_LOSS_AFTER_MARK,
	EVENT_RECOVERED,
	EVENT_UNDO,
	EVENT_ACK,
	EVENT_SEND,
};

struct sender {
	struct cubic_params params;
	struct sender_state tcp; /* what the next event reports */
	struct mpcubic_others others;
	struct visitor visitor;

	struct flow flow;
	struct flow_before before; /* the last congestion event, */
	bool undoable;             /* unless that is undone */
	struct flow_controls window;
	uint32_t outcomes; /* all so far */

	/* Called after each event, if set. */
	void (*watch)(void *context, enum event event, const struct sender *was,
		      const struct sender *is);
	void *context;

	/* The clock and the RTT of sender.h's scripts. */
	double now_us;
	uint32_t rtt_us;
};

struct cubic_params preset_default(void);
struct cubic_params preset_rfc9438(void);
struct cubic_params preset_adaptive(void);
/* Any that cubicctl accepts with --force. */
struct cubic_params params_random(uint64_t *seed);

/* Starts the flow from `tcp`. */
void adapter_open(struct sender *s, uint32_t cwnd, uint32_t ssthresh, uint32_t initial);
/* Reports an event with `tcp`, and sets `window`. Returns the outcomes. */
uint32_t adapter_event(struct sender *s, enum event event);
void adapter_close(struct sender *s);

/* A window as a real number. */
double real(cubic_fp window);

#endif
