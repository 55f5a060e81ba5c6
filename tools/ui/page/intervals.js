// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Gains as points with their intervals, on a logarithmic axis that has "no change" in its middle.

import { element } from "./dom.js";

/** The ratios at which an axis may end. */
const REACHES = [1.05, 1.1, 1.25, 1.5, 2, 4, 10];

/**
 * A ratio as a change, the way cubicctl puts it.
 * @param {number} ratio
 */
function change(ratio) {
  const percent = Math.abs(100 * (ratio - 1));
  return `${ratio < 1 ? "−" : "+"}${percent.toFixed(percent < 10 ? 1 : 0)}%`;
}

/**
 * A gain in words.
 * @param {Gain} gain
 */
export function describeGain({ ratio, low, high }) {
  if (ratio === null) return "–";
  if (low === null || high === null) return `${change(ratio)} (too few to tell)`;
  return `${change(ratio)} (${change(low)} to ${change(high)})`;
}

/**
 * The ratio at the right end of the shortest axis that shows these gains.
 * @param {Gain[]} gains
 */
export function reachOf(gains) {
  const values = gains.flatMap(({ ratio, low, high }) => [ratio ?? 1, low ?? 1, high ?? 1]);
  const furthest = Math.max(...values.map((value) => Math.max(value, 1 / value)));
  return REACHES.find((reach) => reach >= furthest) ?? Math.max(...REACHES);
}

/** @param {number} reach */
export const axisLabels = (reach) => [change(1 / reach), "same speed", change(reach)];

export const createInterval = () =>
  element(
    "div",
    { class: "interval", role: "img" },
    element("i", { class: "span" }),
    element("i", { class: "point" }),
  );

/**
 * Draws a gain in an element from createInterval(). It is coloured only if its interval leaves
 * out 1, and an end that is off the axis fades out.
 * @param {HTMLElement} node
 * @param {Gain} gain
 * @param {number} reach
 */
export function showInterval(node, gain, reach) {
  const [low, high] = [gain.low ?? 0, gain.high ?? Infinity];
  /** @param {string} name @param {number} ratio */
  const place = (name, ratio) => {
    const offset = Math.min(Math.max(Math.log(ratio) / Math.log(reach), -1), 1);
    node.style.setProperty(name, `${50 + 50 * offset}%`);
  };
  place("--low", low);
  place("--high", high);
  place("--ratio", gain.ratio ?? 1);
  node.setAttribute("aria-label", describeGain(gain));
  node.classList.toggle("unknown", gain.ratio === null);
  node.classList.toggle("faster", low > 1);
  node.classList.toggle("slower", high < 1);
  node.classList.toggle("open-low", low < 1 / reach);
  node.classList.toggle("open-high", high > reach);
}
