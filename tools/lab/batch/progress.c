// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "progress.h"

#include <unistd.h>

#include "../base/lab.h"

#define BAR                 "##############################"
#define TERMINAL_INTERVAL_S 0.2
#define LOG_INTERVAL_S      30

void progress_start(struct progress *progress)
{
	double now_s = lab_now_s();

	*progress = (struct progress){now_s, now_s, isatty(STDERR_FILENO), false};
}

void progress_show(struct progress *progress, double done, int finished, int total)
{
	const int width = sizeof(BAR) - 1;
	double now_s = lab_now_s();

	if (now_s - progress->shown_s < (progress->terminal ? TERMINAL_INTERVAL_S : LOG_INTERVAL_S))
		return;
	progress_clear(progress);
	progress->shown_s = now_s;
	progress->visible = progress->terminal;
	fprintf(stderr, "[%-*.*s] %3.0f%%", width, (int)(done * width), BAR, 100 * done);
	if (total > 1)
		fprintf(stderr, "  %d of %d runs", finished, total);
	if (done > 0.02) {
		int left_s = (int)((now_s - progress->started_s) * (1 - done) / done);

		fprintf(stderr, "  %d:%02d left", left_s / 60, left_s % 60);
	}
	if (!progress->terminal)
		fputc('\n', stderr);
}

void progress_clear(struct progress *progress)
{
	if (progress->visible)
		fputs("\r\033[K", stderr);
	progress->visible = false;
}
