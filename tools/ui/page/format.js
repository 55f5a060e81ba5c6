// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Numbers and names as people read them.

/** @type {Record<string, string>} */
export const PHASES = {
  slow_start: "slow start",
  css: "CSS",
  pipe_check: "pipe check",
  recovery: "recovery",
  reno_friendly: "Reno-friendly",
  concave: "concave",
  convex: "convex",
  resuming: "resuming",
  kept: "kept",
  retreat: "retreat",
};

/** @type {Record<string, string>} What the additions to RFC 9438 can do to a flow. */
export const OUTCOMES = {
  resumed: "Started from the window that an earlier connection to the peer had proved",
  kept: "Kept its window through a pause",
  retreated: "Gave up a remembered or kept window, which the path no longer held",
  regrown: "Started up again when the queue vanished",
  policed: "Fell to the rate that got through",
};

/** @type {Record<string, string>} What can hold a flow back. */
export const LIMITS = {
  application: "The application has nothing more to send",
  receiver: "The receiver's window is full",
  send_buffer: "The send buffer is too small for the path",
  start_up: "The window is still growing to fit the path",
  loss: "Losses keep the window below what the path holds",
  path: "The path is full",
};

/** @type {Record<string, string>} Which window can be in force. */
export const BOUNDS = {
  curve: "The window is the curve's, or start-up's",
  floor: "fill holds the window above the curve, while the path shows no queue",
  ceiling: "queue_target holds the window below the curve",
};

const whole = new Intl.NumberFormat("en");

/**
 * 12,345.
 * @param {number} value
 */
export const count = (value) => whole.format(value);

/**
 * "1 rule", "2 rules".
 * @param {number} value
 * @param {string} noun
 */
export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

/**
 * Three figures and an SI prefix, such as "12.3 M".
 * @param {number} value
 */
export function scaled(value) {
  const prefixes = ["", "k", "M", "G", "T", "P"];
  const rounded = Number(value.toPrecision(3));
  const power = rounded < 1000 ? 0 : Math.min(Math.floor(Math.log10(rounded) / 3), 5);
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${prefixes[power]}`;
}

/**
 * A count that stays short however large it gets.
 * @param {number} value
 */
export const shortCount = (value) => (value < 100000 ? count(value) : scaled(value));

/** @param {number} bps */
export const rate = (bps) => `${scaled(bps)}bit/s`;

/** @param {number} ms */
export const duration = (ms) =>
  ms < 1 ? `${Math.round(ms * 1000)} µs` : `${ms.toFixed(ms < 100 ? 1 : 0)} ms`;

/**
 * A share as a percentage, to two figures if it is small.
 * @param {number} share
 */
export const percent = (share) =>
  `${share < 0.1 ? Number((100 * share).toPrecision(2)) : count(Math.round(100 * share))}%`;

/**
 * A time that may be weeks, in its largest unit of which there are two.
 * @param {number} seconds
 */
export function age(seconds) {
  /** @type {[string, number][]} */
  const units = [
    ["days", 86400],
    ["h", 3600],
    ["min", 60],
  ];
  const [unit, size] = units.find(([, size]) => seconds >= 2 * size) ?? ["s", 1];
  return `${Math.floor(seconds / size)} ${unit}`;
}

/** @param {string} address @param {number} port */
export const endpoint = (address, port) =>
  address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;

/**
 * Both ends of a flow.
 * @param {Flow} flow
 */
export const ends = (flow) =>
  `${endpoint(flow.src, flow.sport)} → ${endpoint(flow.dst, flow.dport)}`;

/**
 * The entries of `values` that are not the same in `base`.
 * @param {Values} values
 * @param {Values} base
 */
export const differences = (values, base) =>
  Object.fromEntries(Object.entries(values).filter(([key, value]) => value !== base[key]));
