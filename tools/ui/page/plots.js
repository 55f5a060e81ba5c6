// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Drawing recorded tracks: the window with its marks and phases, throughput and RTT.

import { changeMarks } from "./changes.js";
import { draw, line, lineChart } from "./charts.js";
import { byId } from "./dom.js";
import { count, duration, rate } from "./format.js";
import { LANE_PITCH_PX, paintLanes } from "./lanes.js";
import { colour } from "./theme.js";

/** @typedef {import("./track.js").Track} Track */
/** @typedef {import("./track.js").Sample} Sample */
/** @typedef {{[K in keyof Sample]: Sample[K] extends number ? K : never}[keyof Sample]} Series */

const MAX_HEADROOM = 2;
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
 * @param {Series} key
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
 * Where the window axis must end so that a far curve or ceiling does not flatten the rest.
 * @param {Sample[]} samples
 */
function windowAxisEnd(samples) {
  /** @param {...Series} keys */
  const peak = (...keys) =>
    samples.reduce((most, sample) => Math.max(most, ...keys.map((key) => sample[key] || 0)), 0);
  const end = Math.ceil(MAX_HEADROOM * peak("cwnd", "ssthresh", "w_max"));
  return peak("curve_cwnd", "floor", "ceiling") > end ? end : undefined;
}

export class Plots {
  /** @type {Track[]} */
  #flows = [];
  #now = 0;
  /** @type {{x: number, text: string}[]} */
  #changes = [];
  #window = lineChart("window-plot", ago, count, [
    {
      id: "lanes",
      afterDatasetsDraw: (/** @type {Chart} */ chart) => paintLanes(chart, this.#flows, this.#now),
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
    /** @param {Track} track @param {Series} key @param {object} style */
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
    /** @param {Track} track */
    const wall = (track) => ({ ...guide(track, [9, 3, 2, 3]), stepped: false });
    const events = flows.flatMap((track) => marks(track, now));
    /** @param {Track} track whose cwnd is among the lines that follow the events */
    const shadedToCwnd = (track) => ({
      borderWidth: 0.75,
      fill: events.length + tracks.indexOf(track),
      backgroundColor: `${colour(track.colour)}26`,
    });
    const bounded = flows.filter(({ samples }) => samples.some((s) => s.floor || s.ceiling));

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
    this.#window.options.layout.padding.bottom = flows.length * LANE_PITCH_PX;
    this.#window.options.scales.y.max = windowAxisEnd(tracks.flatMap(({ samples }) => samples));
    byId("plots").classList.toggle("bounded", bounded.length > 0);
    draw(
      this.#window,
      [
        ...events,
        ...tracks.map((track) => series(track, "cwnd", "cwnd", { borderWidth: 2 })),
        ...flows.map((track) => series(track, "ssthresh", "ssthresh", guide(track, [5, 4]))),
        ...flows.map((track) => series(track, "w_max", "W_max", guide(track, [1.5, 3]))),
        ...bounded.flatMap((track) => [
          series(track, "curve_cwnd", "curve", shadedToCwnd(track)),
          series(track, "floor", "floor", wall(track)),
          series(track, "ceiling", "ceiling", wall(track)),
        ]),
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
