// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Presets, each of which stands for the values of several parameters, and spelling parameters.

/** @type {Record<string, Values>} */
let presets = {};

/** @param {Record<string, Values>} table the server's */
export function setPresets(table) {
  presets = table;
}

export const presetNames = () => Object.keys(presets);

/** @param {string} name */
export const presetValues = (name) => presets[name];

/**
 * The preset all of whose values are among these.
 * @param {Values} values
 */
export const presetOf = (values) =>
  presetNames().find((name) =>
    Object.entries(presets[name]).every(([key, value]) => values[key] === value),
  );

/** @param {Value} value */
const spell = (value) => (typeof value === "boolean" ? (value ? "on" : "off") : String(value));

/**
 * key=value for each entry, as cubicctl takes them, with a preset in place of its keys.
 * @param {Values} values
 */
export function assignments(values) {
  const preset = presetOf(values);
  const rest = Object.entries(values).filter(([key]) => !preset || !(key in presets[preset]));
  return [...(preset ? [["preset", preset]] : []), ...rest]
    .map(([key, value]) => `${key}=${spell(value)}`)
    .join(" ");
}
