// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// A card for each running trial: its verdict, and each arm's speed over the first one's.

import { byId, element, heading, part, reconcile, setText } from "./dom.js";
import { age, count, duration, percent } from "./format.js";
import { axisLabels, createInterval, describeGain, reachOf, showInterval } from "./intervals.js";

/**
 * @typedef {object} Row  An arm, or its transfers of one size.
 * @property {string} key
 * @property {string} label
 * @property {"baseline" | "arm" | "size"} kind
 * @property {Figures} figures
 * @property {string} connections
 */

/** @param {number | null} us */
const time = (us) => (us === null ? "–" : duration(us / 1000));

/** @type {{title: string, help: string, text: (row: Row) => string}[]} */
const COLUMNS = [
  {
    title: "Connections",
    help: "Those that have ended. Open ones are measured when they do.",
    text: (row) => row.connections,
  },
  {
    title: "Time",
    help: "The mean time spent delivering",
    text: ({ figures }) => time(figures.time_us.mean),
  },
  {
    title: "Resent",
    help: "The share of bytes that were retransmitted",
    text: ({ figures: { retransmitted_share: share } }) => (share === null ? "–" : percent(share)),
  },
  {
    title: "Queue",
    help: "The mean queueing delay",
    text: ({ figures }) => time(figures.queue_us.mean),
  },
];

/** @param {Trial} trial @returns {Row[]} */
const rowsOf = ({ arms }) =>
  arms.flatMap((arm, index) => {
    const sizes = arm.sizes.filter(({ gain }) => index && gain.ratio !== null);
    /** @type {Row} */
    const whole = {
      key: arm.name,
      label: arm.name,
      kind: index ? "arm" : "baseline",
      figures: arm,
      connections: count(arm.connections) + (arm.open ? ` + ${count(arm.open)} open` : ""),
    };
    /** @type {Row[]} One size alone would only repeat the arm. */
    const parts = (sizes.length > 1 ? sizes : []).map((figures) => ({
      key: `${arm.name} ${figures.size}`,
      label: figures.size,
      kind: "size",
      figures,
      connections: count(figures.measured),
    }));
    return [whole, ...parts];
  });

function createRow() {
  return element(
    "tr",
    {},
    element("th", { scope: "row" }),
    element("td", { class: "picture" }, createInterval()),
    element("td", { class: "gain" }),
    ...COLUMNS.map(() => element("td", { class: "number" })),
  );
}

function createCard() {
  const axis = element("div", { class: "axis" }, ...[0, 1, 2].map(() => element("span")));
  const columns = element(
    "tr",
    {},
    heading({ title: "Arm" }),
    element("th", { scope: "col", class: "picture" }, axis),
    element("th", { scope: "col", class: "gain" }),
    ...COLUMNS.map((column) => heading({ ...column, numeric: true })),
  );
  const table = element(
    "table",
    { class: "plain" },
    element("thead", {}, columns),
    element("tbody"),
  );
  return element(
    "section",
    { class: "card trial" },
    element(
      "header",
      {},
      element("h2", {}, element("span", { class: "name" }), element("small")),
      element("span", { class: "badge verdict" }),
    ),
    element("p", { class: "aside summary" }),
    element("div", { class: "scroll", tabindex: "0", role: "group", "aria-label": "Arms" }, table),
  );
}

/** @param {HTMLElement} card @param {Trial} trial */
function updateCard(card, trial) {
  const rows = rowsOf(trial);
  // The arms set the axis with their intervals; a size with few transfers only with its point.
  const reach = reachOf(
    rows.map(({ kind, figures: { gain } }) =>
      kind === "size" ? { ...gain, low: null, high: null } : gain,
    ),
  );
  const share = trial.share < 1 ? `${percent(trial.share)} of ` : "";
  const verdicts = {
    too_early: "too early to tell",
    even: "no difference that matters",
    winner: `${trial.best} is fastest`,
  };

  setText(part(card, ".name"), trial.trial === "default" ? "Trial " : `Trial ${trial.trial} `);
  setText(part(card, "small"), `${share}${trial.selector.text}, for ${age(trial.age_s)}`);
  setText(part(card, ".verdict"), verdicts[trial.verdict]);
  part(card, ".verdict").classList.toggle("good", trial.verdict === "winner");
  setText(part(card, ".summary"), trial.summary.trim());
  setText(part(card, "th.gain"), `Speed (${percent(trial.confidence)} interval)`);
  axisLabels(reach).forEach((text, index) => setText(part(card, ".axis").children[index], text));
  reconcile(
    part(card, "tbody"),
    rows,
    (row) => row.key,
    createRow,
    (node, row) => {
      const [label, , gain, ...cells] = node.children;
      node.className = row.kind;
      setText(label, row.label);
      setText(gain, row.kind === "baseline" ? "baseline" : describeGain(row.figures.gain));
      showInterval(part(node, ".interval"), row.figures.gain, reach);
      COLUMNS.forEach(({ text }, index) => setText(cells[index], text(row)));
    },
  );
}

/** @param {Trial[]} trials */
export function showTrials(trials) {
  byId("trials").hidden = !trials.length;
  reconcile(byId("trials"), trials, (trial) => trial.trial, createCard, updateCard);
}
