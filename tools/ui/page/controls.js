// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The control for one parameter, built from its row of the parameter table.

import { element } from "./dom.js";

/**
 * @typedef {(value: Value) => void} Setter
 * @typedef {{nodes: HTMLElement[], show: Setter}} Editor
 */

/** A range this many times wider than its minimum gets a logarithmic slider. */
const LOGARITHMIC_RATIO = 100;
const LOGARITHMIC_STEPS = 120;

/**
 * The finest change that a number takes.
 * @param {Parameter} parameter
 */
const stepOf = ({ type }) => (type === "count" ? 1 : 0.001);

/**
 * A slider's attributes, and the mapping between its position and the value.
 * @param {Parameter} parameter
 */
function sliderScale(parameter) {
  const { min, max } = parameter;
  const step = stepOf(parameter);
  if (max / min < LOGARITHMIC_RATIO)
    return {
      from: min,
      to: max,
      stride: Math.max(step, 0.01),
      toPosition: Number,
      toValue: Number,
    };
  const range = Math.log(max / min);
  return {
    from: 0,
    to: LOGARITHMIC_STEPS,
    stride: 1,
    toPosition: (/** @type {number} */ value) =>
      (LOGARITHMIC_STEPS * Math.log(value / min)) / range,
    toValue(/** @type {number} */ position) {
      const value = min * Math.exp((range * position) / LOGARITHMIC_STEPS);
      return Number((Math.round(value / step) * step).toPrecision(2));
    },
  };
}

/**
 * The number that plain digits spell. Other text stays text, for the server to judge as cubicctl
 * would.
 * @param {string} text
 * @param {Parameter} parameter
 * @returns {Value}
 */
function readNumber(text, { type }) {
  const word = text.trim();
  const plain = type === "count" ? /^\+?\d{1,12}$/ : /^\+?(?=\.?\d)\d{0,9}(\.\d{0,3}0*)?$/;
  if (type === "auto_decimal" && /^(auto)?$/i.test(word)) return "auto";
  return plain.test(word) ? Number(word) : word;
}

/** @param {Parameter} parameter @param {Record<string, string>} common @param {Setter} onEdit @returns {Editor} */
function numberEditor(parameter, common, onEdit) {
  const { key, min, max } = parameter;
  const inRange = (/** @type {number} */ value) => value >= min && value <= max;
  const hasAuto = parameter.type === "auto_decimal";
  const { from, to, stride, toPosition, toValue } = sliderScale(parameter);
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
    inputmode: "decimal",
    autocomplete: "off",
  });
  const auto = element("input", { type: "checkbox", "aria-label": `${key} auto` });
  const group = element("span", { class: "slider" }, slider);
  if (hasAuto) group.append(element("label", {}, auto, "auto"));
  // Where the value starts when auto is turned off.
  slider.valueAsNumber = from + 0.75 * (to - from);

  slider.addEventListener("input", () => onEdit(toValue(slider.valueAsNumber)));
  auto.addEventListener("change", () =>
    onEdit(auto.checked ? "auto" : toValue(slider.valueAsNumber)),
  );
  const typed = () => readNumber(box.value, parameter);
  box.addEventListener("input", () => onEdit(typed()));

  /** @type {Value | undefined} */
  let shown;
  /** @type {Setter} */
  const show = (value) => {
    if (value === shown) return;
    shown = value;
    const numeric = typeof value === "number";
    auto.checked = value === "auto";
    box.placeholder = auto.checked ? "auto" : "";
    // Rewriting a box that already means this value would disturb someone typing "0.".
    if (typed() !== value) box.value = auto.checked ? "" : `${value}`;
    box.setAttribute("aria-invalid", String(!auto.checked && !(numeric && inRange(value))));
    if (numeric && toValue(slider.valueAsNumber) !== value) slider.value = `${toPosition(value)}`;
    slider.setAttribute("aria-valuetext", `${value}`);
    slider.style.setProperty(
      "--share",
      `${numeric ? (100 * (slider.valueAsNumber - from)) / (to - from) : 0}%`,
    );
  };
  return { nodes: [group, box], show };
}

/** @param {Parameter} _ @param {Record<string, string>} common @param {Setter} onEdit @returns {Editor} */
function switchEditor(_, common, onEdit) {
  const input = element("input", { ...common, type: "checkbox", role: "switch" });
  input.addEventListener("change", () => onEdit(input.checked));
  return { nodes: [input], show: (value) => (input.checked = value === true) };
}

/** @param {Parameter} parameter @param {Record<string, string>} common @param {Setter} onEdit @returns {Editor} */
function choiceEditor({ choices }, common, onEdit) {
  const select = element("select", common, ...choices.map((word) => element("option", {}, word)));
  select.addEventListener("change", () => onEdit(select.value));
  /** @type {Setter} */
  const show = (value) => {
    if (select.value !== value) select.value = `${value}`;
  };
  return { nodes: [select], show };
}

const EDITORS = {
  decimal: numberEditor,
  auto_decimal: numberEditor,
  count: numberEditor,
  switch: switchEditor,
  choice: choiceEditor,
};

/**
 * A labelled control, and the function that makes it show a value.
 * @param {Parameter} parameter
 * @param {Setter} onEdit
 */
export function createControl(parameter, onEdit) {
  const id = `parameter-${parameter.key}`;
  const editor = EDITORS[parameter.type](
    parameter,
    { id, "aria-describedby": `${id}-help` },
    onEdit,
  );
  const node = element(
    "div",
    { class: "control", "data-key": parameter.key },
    element("label", { for: id }, parameter.key),
    ...editor.nodes,
    element("p", { class: "note", id: `${id}-help` }, parameter.help),
  );
  /** @param {Value} value @param {boolean} edited */
  const show = (value, edited) => {
    editor.show(value);
    node.classList.toggle("edited", edited);
    node.classList.toggle("auto", value === "auto");
  };
  return { key: parameter.key, node, show };
}
