// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "cases.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "../scenario/scenario.h"

#define PATH(mbit, ms, queue) "--rate " #mbit "mbit --rtt " #ms "ms --queue " #queue

static const struct field_case listed[LISTED_CASES] = {
	{"small-page", PATH(100, 60, 500), "tls,replies=100KiB"},
	{"large-page", PATH(200, 100, 1666), "tls,replies=2MiB"},
	{"shallow-queue", PATH(200, 60, 100), "tls,replies=5MiB"},
	{"busy-link", PATH(50, 30, 125) " --flow cubic", "tls,replies=5MiB,start=3s"},
	{"satellite", PATH(50, 600, 2500), "tls,replies=3MiB"},
	{"return-visits", PATH(100, 100, 833), "replies=1MiB,visits=3,untimed=1,pause=300ms"},
	{"video-chunks", PATH(50, 80, 333), "tls,replies=4x1MiB,pause=1.5s"},
	{"remote-calls", PATH(300, 60, 1500), "tls,replies=6x300KiB,pause=600ms"},
	{"chunks-after-a-loss", PATH(80, 50, 333) " --lose 25",
	 "tls,replies=12x700KiB,pause=800ms"},
	{"radio-frames", PATH(100, 20, 333) " --bunch-data 8ms", "tls,replies=10MiB"},
	{"jitter", PATH(100, 50, 416) " --jitter 20ms", "tls,replies=10MiB"},
	{"early-loss", PATH(200, 80, 1333) " --lose 30", "tls,replies=3MiB"},
	{"longer-route", PATH(100, 30, 500) " --rtt-change 220ms:70ms", "tls,replies=15MiB"},
	{"faster-link", PATH(10, 50, 833) " --rate-change 900ms:150mbit", "tls,replies=15MiB"},
	{"policer", PATH(300, 40, 1000) " --police 20mbit:1059800B", "tls,replies=8MiB"},
	{"small-bucket", PATH(1000, 30, 2500) " --police 100mbit:65102B", "tls,replies=3MiB"},
	{"slow-policer", PATH(50, 100, 416) " --police 1.5mbit:105980B", "tls,replies=600KiB"},
	{"reordering", PATH(100, 40, 333) " --reorder-every 200 --reorder-delay 8ms",
	 "tls,replies=10MiB"},
	{"six-at-once", PATH(15, 50, 62), "replies=400KiB,count=6,spread=1ms"},
	{"slower-after-a-pause", PATH(200, 50, 250) " --rate-change 1.5s:15mbit",
	 "tls,replies=3MiB+2MiB,pause=1.5s"},
	{"cellular", PATH(5, 50, 250) " --cellular 1 --trace-offset 17s", "tls,replies=2MiB"},
};

struct field_case case_listed(int number)
{
	return listed[number];
}

/* A case in the making. */
struct draft {
	struct field_case *result;
	uint64_t random;
	double mbit;
	double rtt_ms;
	double most_bytes; /* in all replies, so that a case takes seconds and not minutes */
};

/* What a case may keep its path busy for. */
#define BUSY_S 3.0

/* A number between two, with every ratio equally likely. */
static double between(struct draft *draft, double low, double high)
{
	return low * pow(high / low, lab_random(&draft->random));
}

static FORMATTED(3) void append(char *text, size_t size, const char *format, ...)
{
	size_t used = strlen(text);
	va_list args;

	va_start(args, format);
	vsnprintf(text + used, size - used, format, args);
	va_end(args);
}

#define ADD(draft, field, ...) \
	append((draft)->result->field, sizeof((draft)->result->field), __VA_ARGS__)

static void limit_to_rate(struct draft *draft, double mbit)
{
	draft->most_bytes = fmin(draft->most_bytes, mbit * 1e6 / 8 * BUSY_S);
}

/* After an early loss a window may stay near this size. */
static void limit_to_small_window(struct draft *draft)
{
	const double segments = 80;

	limit_to_rate(draft, segments * SEGMENT_BYTES * 8e-3 / draft->rtt_ms);
}

enum link {
	PLAIN,
	BUSY,
	BUNCHED_DATA,
	BUNCHED_ACKS,
	JITTER,
	ONE_LOSS,
	RANDOM_LOSS,
	LOSS_BURSTS,
	NEW_RTT,
	NEW_RATE,
	POLICER,
	REORDERING,
	CELLULAR,
	OUTAGE,
	LINKS
};

static const char *const link_names[LINKS] = {
	"plain",    "busy",        "bunched-data", "bunched-acks", "jitter",
	"one-loss", "random-loss", "loss-bursts",  "new-rtt",      "new-rate",
	"policer",  "reordering",  "cellular",     "outage"};

/* Each kind of link takes two numbers, each between these bounds. */
static const double link_ranges[LINKS][2][2] = {
	[PLAIN] = {{1, 1}, {1, 1}},
	[BUSY] = {{2, 4}, {1, 1}},             /* the competitor's lead in s */
	[BUNCHED_DATA] = {{2, 16}, {1, 1}},    /* ms */
	[BUNCHED_ACKS] = {{2, 16}, {1, 1}},    /* ms */
	[JITTER] = {{3, 30}, {10, 100}},       /* ms, and its period */
	[ONE_LOSS] = {{10, 300}, {1, 1}},      /* which packet */
	[RANDOM_LOSS] = {{0.02, 1}, {1, 1}},   /* percent */
	[LOSS_BURSTS] = {{0.1, 2}, {3, 12}},   /* percent, and packets */
	[NEW_RTT] = {{4, 12}, {0.4, 2.5}},     /* after how many RTTs, and the factor */
	[NEW_RATE] = {{4, 20}, {0.1, 10}},     /* the same */
	[POLICER] = {{0.05, 0.5}, {30, 1000}}, /* share of the rate, and the bucket in KB */
	[REORDERING] = {{50, 500}, {2, 12}},   /* one in so many, and ms */
	[CELLULAR] = {{1, 1e6}, {1, 1}},       /* which trace */
	[OUTAGE] = {{5, 12}, {50, 500}},       /* after how many RTTs, and ms */
};

static void draw_link(struct draft *draft, enum link link)
{
	double a = between(draft, link_ranges[link][0][0], link_ranges[link][0][1]);
	double b = between(draft, link_ranges[link][1][0], link_ranges[link][1][1]);
	double at_ms = a * draft->rtt_ms;

	if (link == BUSY) {
		ADD(draft, path, " --flow cubic");
		ADD(draft, traffic, "start=%.1fs,", a);
		limit_to_rate(draft, draft->mbit / 4);
	} else if (link == BUNCHED_DATA || link == BUNCHED_ACKS) {
		ADD(draft, path, " --bunch-%s %.0fms", link == BUNCHED_DATA ? "data" : "acks", a);
	} else if (link == JITTER) {
		ADD(draft, path, " --jitter %.0fms --jitter-period %.0fms", a, b);
	} else if (link == ONE_LOSS) {
		ADD(draft, path, " --lose %.0f", a);
	} else if (link == RANDOM_LOSS) {
		ADD(draft, path, " --loss %.2g%%", a);
	} else if (link == LOSS_BURSTS) {
		ADD(draft, path, " --loss %.2g%% --loss-burst %.0f", a, b);
	} else if (link == NEW_RTT) {
		ADD(draft, path, " --rtt-change %.0fms:%.0fms", at_ms, b * draft->rtt_ms);
	} else if (link == NEW_RATE) {
		ADD(draft, path, " --rate-change %.0fms:%.3gmbit", at_ms,
		    fmin(b * draft->mbit, 500));
		limit_to_rate(draft, b * draft->mbit);
	} else if (link == POLICER) {
		ADD(draft, path, " --police %.3gmbit:%.0fKB", a * draft->mbit, b);
		limit_to_rate(draft, a * draft->mbit);
	} else if (link == REORDERING) {
		ADD(draft, path, " --reorder-every %.0f --reorder-delay %.0fms", a, b);
	} else if (link == CELLULAR) {
		ADD(draft, path, " --cellular %.0f", a);
	} else if (link == OUTAGE) {
		ADD(draft, path, " --outage %.0fms:%.0fms", at_ms, b);
	}
	if (link == BUSY || link == ONE_LOSS || link == RANDOM_LOSS || link == LOSS_BURSTS)
		limit_to_small_window(draft);
}

static void draw_traffic(struct draft *draft)
{
	static const char *const names[] = {"object", "object", "chunks",
					    "calls",  "visits", "parallel"};
	int kind = (int)(lab_random(&draft->random) * LENGTH(names));
	int count = kind < 2 ? 1 : (int)between(draft, 3, 8);
	double most_kb = draft->most_bytes / 1e3 / count;
	double kb = between(draft, fmax(most_kb / 30, 20), fmax(most_kb, 40));
	double pause_ms = between(draft, 100, 2000), think_ms = between(draft, 5, 100);

	ADD(draft, name, "-%s", names[kind]);
	if (kind < 2)
		ADD(draft, traffic, "tls,replies=%.0fKB", kb);
	else if (kind == 2)
		ADD(draft, traffic, "tls,replies=%dx%.0fKB,pause=%.0fms", count, kb, pause_ms);
	else if (kind == 3)
		ADD(draft, traffic, "tls,replies=2x2KB+%dx%.0fKB,pause=%.0fms,think=%.0fms", count,
		    ceil(kb / 3), pause_ms / 3, think_ms);
	else if (kind == 4)
		ADD(draft, traffic, "replies=%.0fKB,visits=3,untimed=1,pause=%.0fms", kb, pause_ms);
	else
		ADD(draft, traffic, "replies=%.0fKB,count=%d", kb, count);
}

struct field_case case_drawn(int draw, int number)
{
	const int key[] = {draw, number}, extra_plain = 4;
	struct field_case result = {0};
	struct draft draft = {&result, lab_hash(key, sizeof(key)), .most_bytes = 20e6};
	int link =
		(int)fmax(PLAIN, lab_random(&draft.random) * (LINKS + extra_plain) - extra_plain);
	double bdp_packets;

	/* A competitor fills the link for the whole run, and a cellular link has peaks. */
	draft.mbit = round(between(&draft, 5, link == BUSY || link == CELLULAR ? 100 : 500));
	draft.rtt_ms = round(between(&draft, 10, 300));
	bdp_packets = draft.mbit * draft.rtt_ms * 1e3 / 8 / FRAME_BYTES;
	limit_to_rate(&draft, draft.mbit);
	ADD(&draft, name, "%d/%02d-%s", draw, number + 1, link_names[link]);
	ADD(&draft, path, "--rate %gmbit --rtt %gms --queue %.0f", draft.mbit, draft.rtt_ms,
	    fmax(20, bdp_packets * between(&draft, 0.15, 4)));
	draw_link(&draft, link);
	draw_traffic(&draft);
	return result;
}
