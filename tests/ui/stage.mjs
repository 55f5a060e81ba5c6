// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// What the scenes share: the browser, the test's profile, and ways to read the page.

import fs from "node:fs";
import { Browser } from "./browser.mjs";
import { Relay } from "./relay.mjs";
import { run, until } from "./system.mjs";

export const { NAME, OTHER, BASE, SERVER, DOWNLOADS } = process.env;
export const [scene, folder] = process.argv.slice(2);
export const browser = new Browser(process.env.SESSION);

/** @param {string} command @param {...string} args */
export const cubicctl = (command, ...args) => run("cubicctl", command, "--name", NAME, ...args);
export const parameters = (name = NAME) =>
  JSON.parse(run("cubicctl", "get", "--name", name, "--json"));
/** @param {string} key */
export const slider = (key) => `[data-key=${key}] [type=range]`;

/** Opens the page through a relay, which it returns. */
export async function openRelayed(delay_ms = 0) {
  const relay = new Relay();
  relay.delay_ms = delay_ms;
  await browser.open(await relay.start(process.env.URL));
  return relay;
}

/**
 * Presses Apply, and waits for the page to say that it has applied this.
 * @param {string} pattern
 */
export async function applied(pattern) {
  await browser.click("#apply");
  await browser.sees("#result", new RegExp(`^Applied ${pattern}$`));
}

/**
 * The points of the line whose label ends in `label`.
 * @param {string} canvas
 * @param {string} label
 */
export const plotted = (canvas, label) =>
  browser.run(
    (id, end) =>
      Chart.getChart(id).data.datasets.find((set) => set.label.endsWith(end))?.data ?? [],
    canvas,
    label,
  );

/** @param {string} label @param {number} cwnd */
export const previewDropsTo = (label, cwnd) =>
  until(
    async () => (await plotted("preview-plot", label))[1]?.y === cwnd,
    () => `${label} to drop to ${cwnd}`,
  );

/**
 * Presses Save CSV, and returns the file's rows.
 * @returns {Promise<Record<string, string>[]>}
 */
export async function saveCsv() {
  await browser.click("#save");
  const name = await until(
    () => fs.readdirSync(DOWNLOADS).find((/** @type {string} */ file) => file.endsWith(".csv")),
    "the download",
  );
  /** @type {string} */
  const text = fs.readFileSync(`${DOWNLOADS}/${name}`, "utf8");
  fs.rmSync(`${DOWNLOADS}/${name}`);
  const [header, ...rows] = text
    .trim()
    .split("\r\n")
    .map((row) => row.split(","));
  return rows.map((row) => Object.fromEntries(row.map((value, index) => [header[index], value])));
}
