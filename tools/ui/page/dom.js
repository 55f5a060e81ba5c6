// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Building and finding elements. Text goes in as text: the page never parses markup.

/**
 * The element with this id, which must be of the given type.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function find(id, type) {
  const node = document.getElementById(id);
  if (!(node instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return node;
}

/**
 * The element with this id.
 * @param {string} id
 */
export const byId = (id) => find(id, HTMLElement);

/**
 * The element within another that a selector is known to match.
 * @param {Element} parent
 * @param {string} selector
 */
export const part = (parent, selector) =>
  /** @type {HTMLElement} */ (parent.querySelector(selector));

/**
 * A new element.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/**
 * The heading of a table's column.
 * @param {{title: string, numeric?: boolean, help?: string}} column
 */
export const heading = ({ title, numeric, help = "" }) =>
  element("th", { scope: "col", class: numeric ? "number" : "", title: help }, title);

/**
 * Sets text only if it differs, which keeps a selection alive and screen readers quiet.
 * @param {Element} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Shows a line of status.
 * @param {HTMLElement} node
 * @param {string} text
 * @param {Tone} tone
 */
export function say(node, text, tone = "") {
  setText(node, text);
  node.classList.toggle("good", tone === "good");
  node.classList.toggle("bad", tone === "bad");
}

/**
 * Greys a button out. Unlike `disabled`, this lets it keep the keyboard focus.
 * @param {HTMLElement} button
 * @param {boolean} usable
 */
export function setUsable(button, usable) {
  button.setAttribute("aria-disabled", String(!usable));
}

/**
 * Makes the children of `parent` match `items`. Each key keeps its element, and with it the
 * keyboard focus, from one call to the next.
 * @template T
 * @param {HTMLElement} parent
 * @param {T[]} items
 * @param {(item: T) => string} keyOf
 * @param {(item: T) => HTMLElement} create
 * @param {(node: HTMLElement, item: T) => void} update
 */
export function reconcile(parent, items, keyOf, create, update) {
  const focused = document.activeElement;
  const wanted = new Set(items.map(keyOf));
  /** @type {Map<string, HTMLElement>} */
  const kept = new Map();
  for (const node of /** @type {HTMLElement[]} */ ([...parent.children])) {
    const key = node.dataset.key ?? "";
    if (wanted.has(key)) kept.set(key, node);
    else node.remove();
  }
  items.forEach((item, index) => {
    const node = kept.get(keyOf(item)) ?? create(item);
    node.dataset.key = keyOf(item);
    update(node, item);
    const occupant = parent.children.item(index);
    if (occupant !== node) parent.insertBefore(node, occupant);
  });
  if (focused instanceof HTMLElement && focused !== document.activeElement)
    focused.focus({ preventScroll: true });
}
