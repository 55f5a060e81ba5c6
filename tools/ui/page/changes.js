// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The upright lines that show on a plot when parameters changed.

import { colour } from "./theme.js";

const PADDING_PX = 4;
const ROW_PX = 17;
const MAX_LABEL_PX = 320;

/**
 * As much of a label as fits.
 * @param {Chart} chart
 * @param {string} text
 */
function shorten({ ctx, chartArea }, text) {
  const room = Math.min(chartArea.right - chartArea.left, MAX_LABEL_PX) - 2 * PADDING_PX;
  while (text.length > 1 && ctx.measureText(text).width > room) text = `${text.slice(0, -2)}…`;
  return text;
}

/**
 * Labels a line at its foot, on the side that has room, and above any label that is in the way.
 * @param {Chart} chart
 * @param {number} x
 * @param {string} text
 * @param {number[]} rowEnds how far right each row is taken
 */
function paintLabel({ ctx, chartArea }, x, text, rowEnds) {
  const width = ctx.measureText(text).width + 2 * PADDING_PX;
  const left = x + width > chartArea.right ? Math.max(x - width, chartArea.left) : x;
  let row = 0;
  while (rowEnds[row] > left) row++;
  rowEnds[row] = left + width;
  const top = chartArea.bottom - (row + 1) * ROW_PX - 2;
  ctx.fillStyle = colour("text");
  ctx.fillRect(left, top, width, ROW_PX - 1);
  ctx.fillStyle = colour("card");
  ctx.fillText(text, left + PADDING_PX, top + ROW_PX / 2);
}

/**
 * A Chart.js plugin.
 * @param {() => {x: number, text: string}[]} marks
 * @param {boolean} labelled
 */
export const changeMarks = (marks, labelled) => ({
  id: "changes",
  afterDatasetsDraw(/** @type {Chart} */ chart) {
    const { ctx, chartArea, scales } = chart;
    /** @type {number[]} */
    const rowEnds = [];
    ctx.save();
    ctx.font = `11px ${Chart.defaults.font.family}`;
    ctx.textBaseline = "middle";
    for (const mark of marks()) {
      const x = Math.round(scales.x.getPixelForValue(mark.x));
      ctx.fillStyle = colour("text");
      ctx.fillRect(x, chartArea.top, 1, chartArea.bottom - chartArea.top);
      if (labelled) paintLabel(chart, x, shorten(chart, mark.text), rowEnds);
    }
    ctx.restore();
  },
});
