// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Whether all of the page can be read at a given width.

import { browser } from "./stage.mjs";
import { until } from "./system.mjs";

/** Runs in the page: the elements whose text is cut off, spills over, or must be scrolled to. */
function findCut() {
  const ruler = /** @type {CanvasRenderingContext2D} */ (
    document.createElement("canvas").getContext("2d")
  );
  /** @param {Element} node */
  const excess = (node) => {
    const field = node instanceof HTMLInputElement && ["text", "search"].includes(node.type);
    if (!field) return node.clientWidth && node.scrollWidth - node.clientWidth;
    const { fontSize, fontFamily, paddingLeft } = getComputedStyle(node);
    const room = node.clientWidth - 2 * parseFloat(paddingLeft);
    ruler.font = `${fontSize} ${fontFamily}`;
    return room > 0 ? ruler.measureText(node.value || node.placeholder).width - room : 0;
  };
  return [...document.querySelectorAll("html, body *:not(.unseen, .interval, .picture)")]
    .filter((node) => excess(node) > 1)
    .map((node) => `<${node.localName} id="${node.id}" class="${node.className}">`);
}

/** @param {...number} widths */
export async function assertFits(...widths) {
  for (const width of widths) {
    let cut = [""];
    await browser.resize(width, 800);
    await until(
      async () => !(cut = await browser.run(findCut)).length,
      () => `the page to fit ${width} pixels, but these do not: ${cut}`,
    );
  }
}
