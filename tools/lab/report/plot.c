// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
#include "plot.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define FIGURE_WIDTH 1100
#define PANEL_HEIGHT 340

/* Okabe and Ito's palette, which colour-blind readers can tell apart. */
static const char *const colours[PLOT_COLOURS] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
						  "#e69f00", "#56b4e9", "#777777", "#8c6d31"};

static const char *const styles[] = {
	[PLOT_LINE] = "lines linewidth 1.5",
	[PLOT_DASHED] = "lines linewidth 1.2 dashtype (6,6)",
	[PLOT_POINTS] = "points pointtype 7 pointsize 0.7",
	[PLOT_RANGES] = "yerrorbars pointtype 7 pointsize 0.7",
	[PLOT_BARS] = "boxxyerror fillstyle solid noborder",
	[PLOT_MARKS] = "points pointtype 1 pointsize 1",
};

/* What a style takes from a point, after its x and y. */
static const char *const more_columns[LENGTH(styles)] = {
	[PLOT_RANGES] = ":3:4",
	[PLOT_BARS] = ":($1-$4/2):($1+$4/2):3:2",
};

struct series {
	char *title;
	enum plot_style style;
	int colour;
	double (*points)[4];
	int count;
	bool visible; /* it has a point that is not a gap */
};

struct panel {
	char *labels[3];
	char *settings;
	struct series *series;
	int count;
	bool visible;
};

struct plot {
	struct panel *panels;
	int count;
	int columns;
	int height;
	int visible;
};

struct plot *plot_new(int columns)
{
	struct plot *plot = lab_alloc(1, sizeof(*plot));

	plot->columns = columns;
	plot->height = PANEL_HEIGHT;
	return plot;
}

void plot_free(struct plot *plot)
{
	for (int p = 0; p < plot->count; p++) {
		struct panel *panel = &plot->panels[p];

		for (int i = 0; i < panel->count; i++) {
			free(panel->series[i].title);
			free(panel->series[i].points);
		}
		for (int i = 0; i < LENGTH(panel->labels); i++)
			free(panel->labels[i]);
		free(panel->settings);
		free(panel->series);
	}
	free(plot->panels);
	free(plot);
}

void plot_set_height(struct plot *plot, int height)
{
	plot->height = height;
}

void plot_panel(struct plot *plot, const char *title, const char *x_label, const char *y_label)
{
	plot->panels = lab_append(plot->panels, plot->count, sizeof(struct panel));
	plot->panels[plot->count++] = (struct panel){
		.labels = {lab_format("%s", title), lab_format("%s", x_label),
			   lab_format("%s", y_label)},
		.settings = lab_format("%s", ""),
	};
}

void plot_set(struct plot *plot, const char *format, ...)
{
	struct panel *panel = &plot->panels[plot->count - 1];
	char setting[1024], *earlier = panel->settings;
	va_list args;

	va_start(args, format);
	vsnprintf(setting, sizeof(setting), format, args);
	va_end(args);
	panel->settings = lab_format("%sset %s\n", earlier, setting);
	free(earlier);
}

void plot_series(struct plot *plot, const char *title, enum plot_style style, int colour)
{
	struct panel *panel = &plot->panels[plot->count - 1];

	panel->series = lab_append(panel->series, panel->count, sizeof(struct series));
	panel->series[panel->count++] =
		(struct series){.title = lab_format("%s", title), .style = style, .colour = colour};
}

void plot_range(struct plot *plot, double x, double y, double low, double high)
{
	struct panel *panel = &plot->panels[plot->count - 1];
	struct series *series = &panel->series[panel->count - 1];
	double *point;

	series->points = lab_append(series->points, series->count, sizeof(*series->points));
	point = series->points[series->count++];
	point[0] = x;
	point[1] = y;
	point[2] = low;
	point[3] = high;
	if (isfinite(y)) {
		plot->visible += !panel->visible;
		series->visible = panel->visible = true;
	}
}

void plot_point(struct plot *plot, double x, double y)
{
	plot_range(plot, x, y, y, y);
}

void plot_bar(struct plot *plot, double x, double width, double base, double y)
{
	plot_range(plot, x, y, base, width);
}

bool plot_has_data(const struct plot *plot)
{
	return plot->visible;
}

/* Within single quotes gnuplot substitutes nothing, so only they and line ends are unsafe. */
static void write_quoted(FILE *script, const char *text)
{
	fputc('\'', script);
	for (; *text; text++) {
		if (*text == '\'')
			fputc('\'', script);
		fputc(*text == '\n' ? ' ' : *text, script);
	}
	fputc('\'', script);
}

static void write_points(FILE *script, const struct series *series)
{
	bool in_gap = true;

	for (int i = 0; i < series->count; i++) {
		const double *point = series->points[i];

		if (isfinite(point[1]))
			fprintf(script, "%g %g %g %g\n", point[0], point[1], point[2], point[3]);
		else if (!in_gap)
			fputc('\n', script);
		in_gap = !isfinite(point[1]);
	}
	fputs("e\n", script);
}

static void write_panel(FILE *script, const struct panel *panel)
{
	static const char *const label_names[] = {"title", "xlabel", "ylabel"};
	const char *separator = "plot";

	fputs("reset\nset grid linecolor '#cccccc'\nset border 3\nset tics nomirror\n"
	      "set key below horizontal samplen 2 height 0.7\nset lmargin 10\nset errorbars 0\n"
	      "set xlabel offset 0,0.5\n",
	      script);
	for (int i = 0; i < LENGTH(label_names); i++) {
		fprintf(script, "set %s ", label_names[i]);
		write_quoted(script, panel->labels[i]);
		fputc('\n', script);
	}
	fputs(panel->settings, script);
	for (int i = 0; i < panel->count; i++) {
		const struct series *series = &panel->series[i];

		if (!series->visible)
			continue;
		fprintf(script, "%s '-' using 1:2%s with %s linecolor '%s' title ", separator,
			more_columns[series->style] ?: "", styles[series->style],
			series->colour < 0 ? "black" : colours[series->colour % PLOT_COLOURS]);
		write_quoted(script, series->title);
		separator = ",";
	}
	fputc('\n', script);
	for (int i = 0; i < panel->count; i++)
		if (panel->series[i].visible)
			write_points(script, &panel->series[i]);
}

static void write_script(FILE *script, const struct plot *plot, enum plot_format format)
{
	int columns = plot->visible < plot->columns ? plot->visible : plot->columns;
	int rows = (plot->visible + columns - 1) / columns;

	fprintf(script, "set terminal %s size %d,%d noenhanced background 'white'\n",
		format == PLOT_SVG ? "svg dynamic font 'sans-serif,13'" : "pngcairo font 'sans,10'",
		FIGURE_WIDTH, rows * plot->height);
	fprintf(script, "set multiplot layout %d,%d\n", rows, columns);
	for (int i = 0; i < plot->count; i++)
		if (plot->panels[i].visible)
			write_panel(script, &plot->panels[i]);
	fputs("unset multiplot\n", script);
}

static int run_gnuplot(FILE *script, FILE *out, FILE *log)
{
	char *const argv[] = {"gnuplot", "--default-settings", NULL};
	posix_spawn_file_actions_t actions;
	int status = 0;
	pid_t pid;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, fileno(out), STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, fileno(log), STDERR_FILENO);
	errno = posix_spawnp(&pid, argv[0], &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	if (errno)
		return lab_errno("cannot run gnuplot, which draws the plots (package gnuplot-nox)");
	while (waitpid(pid, &status, 0) < 0 && errno == EINTR)
		;
	if (!status)
		return 0;
	/* Its warnings, such as about a flat series, are shown only when it fails. */
	rewind(log);
	for (int c; (c = getc(log)) != EOF;)
		fputc(c, stderr);
	return lab_error("gnuplot failed");
}

int plot_draw(struct plot *plot, enum plot_format format, FILE *out)
{
	FILE *script, *log;
	int err;

	if (!plot->visible)
		return 0;
	script = tmpfile();
	log = tmpfile();
	if (script)
		write_script(script, plot, format);
	if (!script || !log || fseek(script, 0, SEEK_SET) || fflush(out))
		err = lab_errno("cannot write a plot");
	else
		err = run_gnuplot(script, out, log);
	if (script)
		fclose(script);
	if (log)
		fclose(log);
	return err;
}
