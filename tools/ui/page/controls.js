// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The control for one parameter, built from its row of the parameter table.

import { element } from "./dom.js";
import { numberEditor } from "./numbers.js";

/** @type {EditorMaker} */
function switchEditor(_, common, onEdit) {
  const input = element("input", { ...common, type: "checkbox", role: "switch" });
  input.addEventListener("change", () => onEdit(input.checked));
  return { nodes: [input], show: (value) => (input.checked = value === true) };
}

/** @type {EditorMaker} */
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
  time: numberEditor,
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
  };
  return { key: parameter.key, node, show };
}
