// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Child processes, and waiting for conditions.

import { execFileSync, spawn } from "node:child_process";

const PATIENCE_MS = 1000 * Number(process.env.WAIT_S ?? 120);
/** The longer a wait has been, the less often it polls, to spare a busy machine. */
const POLL_SHARE = 0.2;
const MIN_POLL_MS = 40;

/** @param {number} ms */
export const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

/**
 * Polls until `probe` gives something truthy, and returns that.
 * @template T
 * @param {() => T | Promise<T>} probe
 * @param {string | (() => string)} awaited for the error
 * @returns {Promise<NonNullable<T>>}
 */
export async function until(probe, awaited) {
  for (const started = Date.now(); Date.now() < started + PATIENCE_MS; ) {
    const result = await probe();
    if (result) return /** @type {NonNullable<T>} */ (result);
    await pause(MIN_POLL_MS + Math.min(POLL_SHARE * (Date.now() - started), 1000));
  }
  throw new Error(`gave up waiting for ${typeof awaited === "string" ? awaited : awaited()}`);
}

/**
 * Runs a command to its end, and returns its output.
 * @param {string} command
 * @param {...string} args
 * @returns {string}
 */
export const run = (command, ...args) => execFileSync(command, args, { encoding: "utf8" });

/**
 * Starts a command in the background. It ends with this process at the latest.
 * @param {string} command
 * @param {...string} args
 */
export function launch(command, ...args) {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "inherit"] });
  const ended = new Promise((resolve) => child.on("exit", resolve));
  let output = "";
  child.stdout.on("data", (/** @type {string} */ chunk) => (output += chunk));
  process.on("exit", () => child.kill());
  return {
    output: () => output,
    async stop() {
      child.kill();
      await ended;
    },
  };
}
