// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// A row of the flow table: its columns, and what they show of a flow.

import { element, part, setText } from "./dom.js";
import { BOUNDS, LIMITS, OUTCOMES, PHASES } from "./format.js";
import { count, duration, endpoint, ends, rate } from "./format.js";

/**
 * The unit, or else the end of the cgroup's path.
 * @param {Flow} flow
 */
const ownerOf = ({ unit, cgroup }) => unit ?? cgroup?.replace(/.+\//, "…/") ?? "–";

/** @type {{key: string, title: string, numeric?: boolean, text: (flow: Flow) => string}[]} */
export const COLUMNS = [
  { key: "name", title: "Profile", text: (flow) => flow.name },
  { key: "owner", title: "Owner", text: ownerOf },
  { key: "src", title: "Source", text: (flow) => endpoint(flow.src, flow.sport) },
  { key: "dst", title: "Destination", text: (flow) => endpoint(flow.dst, flow.dport) },
  { key: "phase", title: "Phase", text: (flow) => PHASES[flow.phase] ?? flow.phase },
  { key: "limit", title: "Limit", text: (flow) => flow.limit?.replace("_", "-") ?? "–" },
  {
    key: "rate_bps",
    title: "Throughput",
    numeric: true,
    text: (flow) => (flow.rate_bps === null ? "–" : rate(flow.rate_bps)),
  },
  { key: "srtt_us", title: "RTT", numeric: true, text: (flow) => duration(flow.srtt_us / 1000) },
  { key: "cwnd", title: "cwnd", numeric: true, text: (flow) => count(flow.cwnd) },
  { key: "bound", title: "Set by", numeric: true, text: (flow) => flow.bound },
  {
    key: "congestion_events",
    title: "Losses",
    numeric: true,
    text: (flow) => count(flow.congestion_events),
  },
  { key: "timeouts", title: "Timeouts", numeric: true, text: (flow) => count(flow.timeouts) },
];

/**
 * Only the tick chooses a flow, so that the rest of the row can be clicked and copied freely.
 * @param {Flow} flow
 * @param {() => void} onTick
 */
export function createRow(flow, onTick) {
  const tick = element("input", { type: "checkbox", "aria-label": `Plot ${ends(flow)}` });
  const cells = COLUMNS.map(({ key, title, numeric }) =>
    element("td", { class: numeric ? `${key} number` : key, "data-title": title }),
  );
  const row = element("tr", {}, element("td", {}, element("label", {}, tick)), ...cells);
  part(row, ".dst").toggleAttribute("data-mptcp", flow.mptcp_token !== 0);
  tick.addEventListener("change", onTick);
  return row;
}

/**
 * @param {HTMLElement} row
 * @param {Flow} flow
 * @param {string | undefined} colour the theme's for its lines, if it is plotted
 */
export function updateRow(row, flow, colour) {
  const tick = /** @type {HTMLInputElement} */ (part(row, "input"));
  tick.checked = colour !== undefined;
  tick.style.setProperty("--colour", `var(--${colour ?? "accent"})`);
  row.style.setProperty("--colour", `var(--phase-${flow.phase})`);
  COLUMNS.forEach(({ text }, index) => setText(row.children[index + 1], text(flow)));
  // The style sheet shows them after the phase.
  part(row, ".phase").dataset.outcomes = flow.outcomes.join(", ");
  part(row, ".limit").title = LIMITS[flow.limit ?? ""] ?? "";
  part(row, ".bound").title = BOUNDS[flow.bound];
  row.dataset.bound = flow.bound;
  row.title = [
    `Network namespace ${flow.netns}`,
    ...(flow.cgroup ? [`Cgroup ${flow.cgroup}`] : []),
    ...flow.outcomes.map((outcome) => OUTCOMES[outcome]),
  ].join("\n");
}
