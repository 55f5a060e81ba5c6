// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The HTML report of a run. */
#include <math.h>
#include <stdlib.h>

#include "../measure/analysis.h"
#include "../measure/rfc_curve.h"
#include "results.h"

/* More points than this add size to the page and nothing to the picture. */
#define MAX_POINTS 1500

static int stride(const struct trace *trace)
{
	return 1 + trace->tick_count / MAX_POINTS;
}

/* Plots one of a sample's 32-bit fields, in which 0 means none. */
static void plot_field(struct plot *plot, const struct trace *trace, int track, size_t offset,
		       double scale)
{
	for (int i = 0; i < trace->tick_count; i += stride(trace)) {
		uint32_t value =
			*(const uint32_t *)((const char *)trace_sample(trace, i, track) + offset);

		plot_point(plot, trace->ticks[i].time_s, value ? value * scale : NAN);
	}
}

void report_plot_cwnd(struct plot *plot, const struct trace *trace, int track)
{
	plot_field(plot, trace, track, offsetof(struct sample, cwnd), 1);
}

static void plot_ssthresh(struct plot *plot, const struct trace *trace, int track)
{
	plot_field(plot, trace, track, offsetof(struct sample, ssthresh), 1);
}

static void plot_rtt(struct plot *plot, const struct trace *trace, int track)
{
	plot_field(plot, trace, track, offsetof(struct sample, srtt_us), 1e-3);
}

void report_plot_goodput(struct plot *plot, const struct trace *trace, int track)
{
	/* Over less than a few round trips, goodput shows only how a window is bunched. */
	double end_s = trace_end_s(trace);
	double window_s =
		fmin(fmax(4 * scenario_longest_rtt_s(&trace->scenario), end_s / 100), end_s / 10);

	for (int i = 1; i < trace->tick_count; i += stride(trace)) {
		double time_s = trace->ticks[i].time_s;

		plot_point(
			plot, time_s,
			goodput_mbit(trace, track, time_s - window_s / 2, time_s + window_s / 2));
	}
}

static void start_panel(struct plot *plot, const struct trace *trace, const char *title,
			const char *unit)
{
	plot_panel(plot, title, "time, s", unit);
	plot_set(plot, "xrange [0:%g]", trace_end_s(trace));
	plot_set(plot, "yrange [0:*]");
}

/* Among many, the first few flows of each group stand for the rest. */
static bool is_shown(const struct trace *trace, int flow)
{
	int each = PLOT_COLOURS / trace->scenario.group_count;

	return trace->track_count <= PLOT_COLOURS || flow < (each ? each : 1) ||
	       trace->flows[flow - (each ? each : 1)].group != trace->flows[flow].group;
}

static void plot_tracks(struct plot *plot, const struct trace *trace,
			void (*add_points)(struct plot *, const struct trace *, int))
{
	int colour = 0;

	for (int i = 0; i < trace->flow_count; i++) {
		const struct lab_flow *flow = &trace->flows[i];
		int tracks =
			is_shown(trace, i) ? scenario_tracks(&trace->scenario, flow->group) : 0;

		for (int subflow = 0; subflow < tracks; subflow++) {
			char *title = subflow ? lab_format("%d.%d subflow", i + 1, subflow)
					      : lab_format("%d %s", i + 1, flow->group->label);

			plot_series(plot, title, PLOT_LINE, colour++);
			add_points(plot, trace, flow->track + subflow);
			free(title);
		}
	}
}

static void plot_rfc_curves(struct plot *plot, const struct trace *trace)
{
	const char *title = "RFC 9438";

	for (int flow = 0; flow < trace->flow_count; flow++) {
		const struct group *group = trace->flows[flow].group;
		double *windows;

		if (!group->ours || group->mptcp || group->every_s > 0 || !is_shown(trace, flow))
			continue;
		windows = rfc_curve(trace, flow);
		plot_series(plot, title, PLOT_DASHED, -1);
		/* A gap between epochs may be one tick long, so none is skipped. */
		for (int i = 0; i < trace->tick_count; i++)
			if (isnan(windows[i]) || i % stride(trace) == 0)
				plot_point(plot, trace->ticks[i].time_s, windows[i]);
		title = "";
		free(windows);
	}
}

static void plot_queues(struct plot *plot, const struct trace *trace)
{
	for (int path = 0; path < trace->scenario.path_count; path++) {
		plot_series(plot, path ? "path 2" : "path 1", PLOT_LINE, path);
		for (int i = 0; i < trace->tick_count; i += stride(trace))
			plot_point(plot, trace->ticks[i].time_s, queue_delay_ms(trace, path, i));
	}
}

/* Copies gnuplot's picture into the page, without the XML declaration on its first line. */
static int embed(struct plot *plot, FILE *out)
{
	FILE *picture = tmpfile();
	int err, c;

	if (!picture)
		return lab_errno("cannot write a plot");
	err = plot_draw(plot, PLOT_SVG, picture);
	rewind(picture);
	do
		c = getc(picture);
	while (c != EOF && c != '\n');
	while (!err && (c = getc(picture)) != EOF)
		fputc(c, out);
	fclose(picture);
	return err;
}

static int print_plots(const struct trace *trace, FILE *out)
{
	struct plot *plot = plot_new(1);
	int err;

	start_panel(plot, trace, "Congestion window (cwnd)", "segments");
	plot_tracks(plot, trace, report_plot_cwnd);
	plot_rfc_curves(plot, trace);
	start_panel(plot, trace, "Slow-start threshold (ssthresh)", "segments");
	plot_tracks(plot, trace, plot_ssthresh);
	start_panel(plot, trace, "Throughput", "goodput, Mbit/s");
	plot_tracks(plot, trace, report_plot_goodput);
	start_panel(plot, trace, "Queueing delay", "ms");
	plot_queues(plot, trace);
	start_panel(plot, trace, "Smoothed round-trip time", "ms");
	plot_tracks(plot, trace, plot_rtt);
	err = embed(plot, out);
	plot_free(plot);
	return err;
}

int report_print(const struct trace *trace, FILE *out)
{
	char *origin = summary_origin(&trace->origin);
	struct table tables[SUMMARY_TABLES];
	int err;

	fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	      "<meta name=\"viewport\" content=\"width=device-width\">\n"
	      "<title>cubic-lab report</title>\n<style>\n"
	      "body { font: 15px sans-serif; max-width: 1100px; margin: 2em auto; padding: 0 1em }\n"
	      "table { border-collapse: collapse; margin: 1.2em 0 }\n"
	      "th, td { border-bottom: 1px solid #ccc; padding: .3em .9em; text-align: left }\n"
	      "</style>\n<h1>cubic-lab report</h1>\n<p><code>cubic-lab run ",
	      out);
	html_escape(out, trace->description);
	fprintf(out, "</code></p>\n<p>%.1f s on ", trace_end_s(trace));
	html_escape(out, origin);
	fputs(".</p>\n", out);
	free(origin);
	summary_tables(trace, tables);
	for (int i = 0; i < SUMMARY_TABLES; i++) {
		table_print_html(&tables[i], out);
		table_free(&tables[i]);
	}
	if (trace->track_count > PLOT_COLOURS)
		fputs("<p>The plots show the first flows of each kind; flows.csv has them all.</p>\n",
		      out);
	err = print_plots(trace, out);
	fputs("</html>\n", out);
	return err;
}
