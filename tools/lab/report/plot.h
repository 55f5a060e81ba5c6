/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A figure of one or more panels, drawn by gnuplot. */
#ifndef LAB_PLOT_H
#define LAB_PLOT_H

#include "../base/lab.h"

#define PLOT_COLOURS 8

enum plot_style {
	PLOT_LINE,
	PLOT_DASHED,
	PLOT_POINTS,
	PLOT_RANGES, /* points with a bar from low to high */
	PLOT_BARS,
	PLOT_MARKS, /* small crosses */
};

enum plot_format {
	PLOT_PNG,
	PLOT_SVG,
};

struct plot;

/* A figure whose panels fill rows of `columns`. */
struct plot *plot_new(int columns);
void plot_free(struct plot *plot);

/* Gives every panel this height in pixels. */
void plot_set_height(struct plot *plot, int height);

/* Starts a panel. */
void plot_panel(struct plot *plot, const char *title, const char *x_label, const char *y_label);

/* Gives the panel a gnuplot setting, such as "logscale y". Never pass it a user's text. */
void plot_set(struct plot *plot, const char *format, ...) FORMATTED(2);

/* Starts a series in the panel. A negative colour is black; an empty title has no legend. */
void plot_series(struct plot *plot, const char *title, enum plot_style style, int colour);

/* Add to the series. A y of NAN leaves a gap. */
void plot_point(struct plot *plot, double x, double y);
void plot_range(struct plot *plot, double x, double y, double low, double high);
void plot_bar(struct plot *plot, double x, double width, double base, double y);

/* Whether any series has a point. */
bool plot_has_data(const struct plot *plot);

/* Draws the figure into `out`, leaving out empty panels. Returns -1 after a message. */
int plot_draw(struct plot *plot, enum plot_format format, FILE *out);

#endif
