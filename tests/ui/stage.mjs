// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// What the scenes share: the browser, the test's profile, and ways to read the page.

import fs from "node:fs";
import { Browser } from "./browser.mjs";
import { run, until } from "./system.mjs";

export const { NAME, BASE, SERVER } = process.env;
export const [scene, folder] = process.argv.slice(2);
export const browser = new Browser();

/** @param {string} command @param {...string} args */
export const cubicctl = (command, ...args) => run("cubicctl", command, "--name", NAME, ...args);
export const parameters = () => JSON.parse(cubicctl("get", "--json"));
/** @param {string} key */
export const slider = (key) => `[data-key=${key}] [type=range]`;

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
    () => fs.readdirSync(folder).find((/** @type {string} */ file) => file.endsWith(".csv")),
    () => "the download",
  );
  /** @type {string} */
  const text = fs.readFileSync(`${folder}/${name}`, "utf8");
  fs.rmSync(`${folder}/${name}`);
  const [header, ...rows] = text
    .trim()
    .split("\r\n")
    .map((row) => row.split(","));
  return rows.map((row) => Object.fromEntries(row.map((value, index) => [header[index], value])));
}

/** @param {number} width */
export async function assertFits(width) {
  await browser.resize(width, 800);
  await until(
    async () => (await browser.run(() => document.documentElement.scrollWidth)) === width,
    () => `the page to fit ${width} pixels`,
  );
}
