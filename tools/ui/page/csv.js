// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The recorded samples as CSV (RFC 4180).

const FLOW_COLUMNS = /** @type {const} */ (["name", "netns", "mptcp_token"]);
const END_COLUMNS = /** @type {const} */ (["src", "sport", "dst", "dport"]);
const SAMPLE_COLUMNS = /** @type {const} */ ([
  "phase",
  "cwnd",
  "ssthresh",
  "w_max",
  "rate_bps",
  "srtt_ms",
  "congestion_events",
  "timeouts",
  "undos",
  "limit",
  "bound",
  "curve_cwnd",
  "floor",
  "ceiling",
]);

/** @param {string | number} value */
function field(value) {
  if (typeof value === "number") return Number.isNaN(value) ? "" : String(Number(value.toFixed(3)));
  // A spreadsheet would run text that starts like a formula.
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * One row for each sample of each track, in order of time.
 * @param {import("./track.js").Track[]} tracks
 */
export function toCsv(tracks) {
  const rows = tracks
    .flatMap((track) => track.samples.map((sample) => ({ track, sample })))
    .filter(({ sample }) => !Number.isNaN(sample.cwnd))
    .sort((a, b) => a.sample.time - b.sample.time)
    .map(({ track, sample }) => [
      sample.time,
      track.id,
      ...FLOW_COLUMNS.map((key) => track.flow[key]),
      ...END_COLUMNS.map((key) => (track.total ? "" : track.flow[key])),
      ...SAMPLE_COLUMNS.map((key) => sample[key]),
    ]);
  const header = ["time_s", "key", ...FLOW_COLUMNS, ...END_COLUMNS, ...SAMPLE_COLUMNS];
  return [header, ...rows].map((row) => `${row.map(field).join(",")}\r\n`).join("");
}
