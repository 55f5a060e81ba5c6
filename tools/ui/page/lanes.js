// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The lanes under the window plot: each flow's phase, and when its floor or ceiling is in force.

import { colour } from "./theme.js";
import { HISTORY_S } from "./track.js";

/** @typedef {import("./track.js").Sample} Sample */

const LANE_PX = 10;
const EDGE_PX = 3;
export const LANE_PITCH_PX = LANE_PX + 4;

/**
 * Each stretch of time in which the samples have one word.
 * @param {Sample[]} samples
 * @param {"phase" | "bound"} key
 */
function* stretches(samples, key) {
  for (let start = 0, end = 1; end < samples.length; end++) {
    const word = samples[start][key];
    if (samples[end][key] === word && end < samples.length - 1) continue;
    yield { word, from: samples[start].time, to: samples[end].time };
    start = end;
  }
}

/**
 * @param {Chart} chart
 * @param {import("./track.js").Track[]} tracks
 * @param {number} now
 */
export function paintLanes({ ctx, chartArea, scales }, tracks, now) {
  /** @param {number} time */
  const xOf = (time) => Math.round(Math.max(scales.x.getPixelForValue(time - now), chartArea.left));
  /** @param {string} ink @param {number} from @param {number} to @param {number} top */
  const bar = (ink, from, to, top, height = LANE_PX) => {
    ctx.fillStyle = colour(ink);
    ctx.fillRect(xOf(from), top, xOf(to) - xOf(from), height);
  };
  ctx.save();
  tracks.forEach(({ samples, colour: ink }, lane) => {
    const top = Math.round(scales.x.bottom) + lane * LANE_PITCH_PX;
    ctx.fillStyle = colour(ink);
    ctx.beginPath();
    ctx.arc(chartArea.left - 10, top + LANE_PX / 2, 4, 0, 2 * Math.PI);
    ctx.fill();
    bar("grid", now - HISTORY_S, now, top);
    for (const { word, from, to } of stretches(samples, "phase"))
      if (word) bar(`phase-${word}`, from, to, top);
    for (const { word, from, to } of stretches(samples, "bound")) {
      if (word === "ceiling") bar("text", from, to, top, EDGE_PX);
      if (word === "floor") bar("text", from, to, top + LANE_PX - EDGE_PX, EDGE_PX);
    }
  });
  ctx.restore();
}
