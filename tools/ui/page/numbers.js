// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The editor of a parameter that is a number or a time, and may also be a word such as auto.

import { element } from "./dom.js";

/** A range this many times wider than its minimum gets a logarithmic slider. */
const LOGARITHMIC_RATIO = 100;
const LOGARITHMIC_STEPS = 120;
const WHOLE = /^\+?\d{1,12}$/;
const DECIMAL = /^\+?(?=\.?\d)\d{0,9}(\.\d{0,3}0*)?$/;

/**
 * The number in a value, or NaN. The server writes a time as in "20ms".
 * @param {Value} value
 */
const numberOf = (value) =>
  typeof value === "number" ? value : Number(/^(\d+)ms$/.exec(`${value}`)?.[1]);

/**
 * A value as the server would write it back. Other text stays text, for the server to judge as
 * cubicctl would.
 * @param {string} text
 * @param {Parameter} parameter
 * @returns {Value}
 */
function read(text, { type, words = [] }) {
  const typed = text.trim();
  const word = typed ? words.find((known) => known === typed.toLowerCase()) : words[0];
  if (word) return word;
  if (type !== "time")
    return (type === "count" ? WHOLE : DECIMAL).test(typed) ? Number(typed) : typed;
  const [, digits = "", milli] = /^(.*?) ?(m?)s$/i.exec(typed) ?? [];
  if (!(milli ? WHOLE : DECIMAL).test(digits)) return typed;
  return `${Math.round(Number(digits) * (milli ? 1 : 1000))}ms`;
}

/**
 * A slider's attributes, and the mapping between its position and the number.
 * @param {number} min
 * @param {number} max
 * @param {number} step the finest change that the number takes
 */
function sliderScale(min, max, step) {
  if (max / min < LOGARITHMIC_RATIO)
    return {
      from: min,
      to: max,
      stride: Math.max(step, 0.01),
      toPosition: Number,
      toNumber: Number,
    };
  const range = Math.log(max / min);
  return {
    from: 0,
    to: LOGARITHMIC_STEPS,
    stride: 1,
    toPosition: (/** @type {number} */ number) =>
      (LOGARITHMIC_STEPS * Math.log(number / min)) / range,
    toNumber(/** @type {number} */ position) {
      const number = min * Math.exp((range * position) / LOGARITHMIC_STEPS);
      return Number((Math.round(number / step) * step).toPrecision(2));
    },
  };
}

/** @type {EditorMaker} */
export function numberEditor(parameter, common, onEdit) {
  const { key, type, words = [] } = parameter;
  const [min, max] = [parameter.min, parameter.max].map(numberOf);
  const decimal = type.endsWith("decimal");
  const { from, to, stride, toPosition, toNumber } = sliderScale(min, max, decimal ? 0.001 : 1);
  const slider = element("input", {
    type: "range",
    min: `${from}`,
    max: `${to}`,
    step: `${stride}`,
    "aria-label": `${key} slider`,
  });
  // Not type=number, which drops the characters that it dislikes and so turns 0,4 into 4.
  const box = element("input", {
    ...common,
    class: "numeric",
    inputmode: type === "time" ? "text" : "decimal",
    autocomplete: "off",
  });
  const group = element("span", { class: "slider" }, slider);
  const unit = type === "time" ? "ms" : "";
  const slid = () => read(`${toNumber(slider.valueAsNumber)}${unit}`, parameter);
  const ticks = words.map((word) => {
    const tick = element("input", { type: "checkbox", "aria-label": `${key} ${word}` });
    tick.addEventListener("change", () => onEdit(tick.checked ? word : slid()));
    group.append(element("label", {}, tick, word));
    return tick;
  });
  // Where the number starts when a word is unticked: well within what is of use.
  slider.valueAsNumber = from + (decimal ? 0.75 : 0.35) * (to - from);
  slider.addEventListener("input", () => onEdit(slid()));
  box.addEventListener("input", () => onEdit(read(box.value, parameter)));

  /** @type {Value | undefined} */
  let shown;
  /** @param {Value} value */
  const show = (value) => {
    if (value === shown) return;
    shown = value;
    const number = numberOf(value);
    const word = words.find((known) => known === value);
    ticks.forEach((tick, index) => (tick.checked = words[index] === word));
    group.classList.toggle("idle", Boolean(word));
    box.placeholder = word ?? "";
    // Rewriting a box that already means this value would disturb someone typing "0.".
    if (read(box.value, parameter) !== value) box.value = word ? "" : `${value}`;
    box.setAttribute("aria-invalid", String(!word && !(number >= min && number <= max)));
    if (number >= 0 && slid() !== value) slider.value = `${toPosition(Math.max(number, min))}`;
    slider.setAttribute("aria-valuetext", `${value}`);
    const share = number >= 0 ? (slider.valueAsNumber - from) / (to - from) : 0;
    slider.style.setProperty("--share", `${100 * share}%`);
  };
  return { nodes: [group, box], show };
}
