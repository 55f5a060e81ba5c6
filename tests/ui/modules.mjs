// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The page's modules, given made-up records for events that a real flow gives only by chance.

import assert from "node:assert/strict";

/** Runs in the page. */
async function exercise() {
  const [{ Recorder }, { toCsv }, { Plots }, { rate }] = await Promise.all(
    ["recorder", "csv", "plots", "format"].map((name) => import(`/${name}.js`)),
  );
  const recorder = new Recorder();
  let flow = {
    key: "1-1",
    name: '=a,"b"',
    netns: 1,
    mptcp_token: 0,
    src: "::1",
    sport: 1,
    dst: "::1",
    dport: 2,
    phase: "convex",
    cwnd: 100,
    ssthresh: 0x7fffffff,
    w_max: 0,
    srtt_us: 20000,
    bytes_acked: 0,
    updated_us: 0,
    congestion_events: 5,
    timeouts: 5,
    undos: 5,
    limit: "path",
    bound: "curve",
  };
  /** @param {number} time @param {object} changes */
  const record = (time, changes) =>
    recorder.record(["1-1"], [(flow = { ...flow, ...changes })], time);

  recorder.add(flow);
  record(0, {});
  flow = { ...flow, ...{ bound: "floor", curve_cwnd: 60, floor: 70 } };
  record(1, { cwnd: 70, congestion_events: 6, bytes_acked: 100000, updated_us: 800000 });
  record(2, { cwnd: 1, timeouts: 6, bound: "curve", curve_cwnd: 1, floor: 0 });
  record(3, { cwnd: 70, undos: 6, curve_cwnd: 70 });
  // After a gap, nobody knows when this loss was.
  record(9, { cwnd: 50, congestion_events: 7 });

  for (const id of ["window-plot", "rate-plot", "rtt-plot"]) Chart.getChart(id).destroy();
  new Plots().show(recorder.tracks, 9, 10);
  /** @param {string} id */
  const lines = (id) =>
    Chart.getChart(id).data.datasets.map(({ data }) =>
      data.map(({ x, y }) => `${x}:${y}`).join(" "),
    );
  const result = {
    window: lines("window-plot"),
    rate: lines("rate-plot"),
    csv: toCsv(recorder.tracks).split("\r\n"),
    rates: [0, 999.6, 12345678, 1e9].map(rate),
    kept: 0,
  };
  for (let time = 10; time < 1000; time++) record(time, {});
  return { ...result, kept: recorder.tracks[0].samples.length };
}

/** @param {import("./browser.mjs").Browser} browser */
export async function checkModules(browser) {
  const { window, rate, csv, rates, kept } = await browser.run(exercise);
  const [losses, timeouts, undos, cwnd] = window;

  assert.deepEqual([losses, timeouts, undos], ["-9:100", "-8:70", "-7:1"]);
  assert.equal(cwnd, "-9:100 -8:70 -7:1 -6:70 -6:NaN 0:50");
  assert.deepEqual(rate, ["-9:NaN -8:1000000 -7:0 -6:0 -6:NaN 0:NaN"]);
  assert.equal(
    csv[2],
    `1,1-1,"'=a,""b""",1,0,::1,1,::1,2,convex,70,,,1000000,20,1,0,0,path,floor,60,70,`,
  );
  assert.equal(csv.length, 7);
  assert.deepEqual(rates, ["0 bit/s", "1 kbit/s", "12.3 Mbit/s", "1 Gbit/s"]);
  assert.equal(kept, 301);
}
