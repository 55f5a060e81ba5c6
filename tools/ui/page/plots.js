// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Drawing recorded tracks: the window with its marks and phases, throughput and RTT.

import { changeMarks } from "./changes.js";
import { draw, line, lineChart } from "./charts.js";
import { byId } from "./dom.js";
import { count, duration, rate } from "./format.js";
import { colour } from "./theme.js";

/** @typedef {import("./recorder.js").Track} Track */
/** @typedef {import("./recorder.js").Sample} Sample */

const LANE_PX = 8;
const LANE_GAP_PX = 3;
/** About what a plot has pixels for. */
const MAX_POINTS = 600;

const MARKS = /** @type {const} */ ([
  [
    "congestion_events",
    "loss or ECN at cwnd",
    { pointStyle: "triangle", pointRotation: 180, pointRadius: 4 },
  ],
  ["timeouts", "timeout at cwnd", { pointStyle: "rectRot", pointRadius: 6 }],
  [
    "undos",
    "undo at cwnd",
    { pointRadius: 5, pointBorderWidth: 2, backgroundColor: "transparent" },
  ],
]);

/** @param {number} seconds */
const ago = (seconds) => (seconds ? `−${-seconds} s` : "now");

/** @param {Track} track */
const nameOf = ({ total, flow }) =>
  total ? `${flow.name} MPTCP total` : `${flow.name} :${flow.sport}`;

/**
 * One value of the samples. A long span keeps the lowest and highest of each slice of time, so
 * that peaks and gaps survive.
 * @param {Sample[]} samples
 * @param {"cwnd" | "ssthresh" | "w_max" | "rate_bps" | "srtt_ms"} key
 * @param {number} now
 * @param {number} span
 */
function points(samples, key, now, span) {
  /** @param {Sample} sample */
  const point = (sample) => ({ x: sample.time - now, y: sample[key] });
  if (samples.length <= MAX_POINTS) return samples.map(point);

  /** @type {Map<number, Sample[]>} */
  const slices = new Map();
  for (const sample of samples) {
    const index = Math.floor((sample.time * MAX_POINTS) / (2 * span));
    slices.set(index, [...(slices.get(index) ?? []), sample]);
  }
  return [...slices.values()].flatMap((slice) => {
    const low = slice.reduce((a, b) => (b[key] < a[key] ? b : a));
    const high = slice.reduce((a, b) => (b[key] > a[key] ? b : a));
    return slice.filter((s) => s === low || s === high || Number.isNaN(s.cwnd)).map(point);
  });
}

/**
 * Events, each placed on the last sample before it, which is the peak for a loss.
 * @param {Track} track
 * @param {number} now
 */
function marks(track, now) {
  return MARKS.map(([key, label, style]) => {
    const data = track.samples
      .filter((_, index) => track.samples[index + 1]?.[key])
      .map((sample) => ({ x: sample.time - now, y: sample.cwnd }));
    return line(`${nameOf(track)} ${label}`, data, track.colour, {
      showLine: false,
      borderWidth: 1,
      ...style,
    });
  });
}

/**
 * Paints one lane for each flow under the time axis, coloured by phase.
 * @param {Chart} chart
 * @param {Track[]} tracks
 * @param {number} now
 */
function paintPhases({ ctx, chartArea, scales }, tracks, now) {
  /** @param {Sample} sample */
  const xOf = (sample) =>
    Math.round(Math.max(scales.x.getPixelForValue(sample.time - now), chartArea.left));
  ctx.save();
  tracks.forEach(({ samples, colour: ink }, lane) => {
    const top = Math.round(scales.x.bottom) + lane * (LANE_PX + LANE_GAP_PX);
    ctx.fillStyle = colour(ink);
    ctx.beginPath();
    ctx.arc(chartArea.left - 10, top + LANE_PX / 2, LANE_PX / 2, 0, 2 * Math.PI);
    ctx.fill();
    ctx.fillStyle = colour("grid");
    ctx.fillRect(chartArea.left, top, chartArea.right - chartArea.left, LANE_PX);
    for (let start = 0, end = 1; end < samples.length; end++) {
      const { phase } = samples[start];
      if (samples[end].phase === phase && end < samples.length - 1) continue;
      ctx.fillStyle = colour(phase ? `phase-${phase}` : "grid");
      ctx.fillRect(xOf(samples[start]), top, xOf(samples[end]) - xOf(samples[start]), LANE_PX);
      start = end;
    }
  });
  ctx.restore();
}

export class Plots {
  /** @type {Track[]} */
  #flows = [];
  #now = 0;
  /** @type {{x: number, text: string}[]} */
  #changes = [];
  #window = lineChart("window-plot", ago, count, [
    {
      id: "phases",
      afterDatasetsDraw: (/** @type {Chart} */ chart) => paintPhases(chart, this.#flows, this.#now),
    },
    changeMarks(() => this.#changes, true),
  ]);
  #rate = lineChart("rate-plot", ago, rate, [changeMarks(() => this.#changes, false)]);
  #rtt = lineChart("rtt-plot", ago, duration, [changeMarks(() => this.#changes, false)]);

  /**
   * Shows the `span` seconds up to `now`.
   * @param {Track[]} all
   * @param {number} now
   * @param {number} span
   * @param {Change[]} changes those of a plotted profile are marked
   */
  show(all, now, span, changes = []) {
    const tracks = all.map((track) => ({
      ...track,
      samples: track.samples.filter(({ time }) => time >= now - span),
    }));
    const flows = tracks.filter((track) => !track.total);
    /** @param {Track} track @param {Parameters<typeof points>[1]} key @param {object} style */
    const series = (track, key, label = "", style = {}) =>
      line(
        `${nameOf(track)} ${label}`.trim(),
        points(track.samples, key, now, span),
        track.colour,
        style,
      );
    /** @param {Track} track @param {number[]} borderDash */
    const guide = (track, borderDash) => ({
      borderDash,
      borderWidth: 1.25,
      borderColor: `${colour(track.colour)}99`,
      stepped: true,
    });

    this.#flows = flows;
    this.#now = now;
    this.#changes = changes
      .filter(({ time }) => time >= now - span && time <= now)
      .filter(({ name }) => flows.some(({ flow }) => flow.name === name))
      .map(({ time, name, text }) => ({ x: time - now, text: `${name} ${text}` }));
    byId("window-plot").setAttribute(
      "aria-label",
      ["Window and phase over time", ...this.#changes.map(({ text }) => text)].join("; changed "),
    );
    this.#window.options.layout.padding.bottom = flows.length * (LANE_PX + LANE_GAP_PX);
    draw(
      this.#window,
      [
        ...flows.flatMap((track) => marks(track, now)),
        ...tracks.map((track) => series(track, "cwnd", "cwnd", { borderWidth: 2 })),
        ...flows.map((track) => series(track, "ssthresh", "ssthresh", guide(track, [5, 4]))),
        ...flows.map((track) => series(track, "w_max", "W_max", guide(track, [1.5, 3]))),
      ],
      -span,
      0,
    );
    draw(
      this.#rate,
      tracks.map((track) => series(track, "rate_bps")),
      -span,
      0,
    );
    draw(
      this.#rtt,
      flows.map((track) => series(track, "srtt_ms")),
      -span,
      0,
    );
  }
}
