// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The list of the plotted flows, above their plots.

import { byId, element, part, reconcile, setText } from "./dom.js";
import { ends } from "./format.js";

/** @typedef {import("./track.js").Track} Track */

/** @param {Track} track @param {(id: string) => void} onRemove */
function createChip({ id, total, flow, colour }, onRemove) {
  const label = total ? `all subflows of ${flow.mptcp_token.toString(16)}` : ends(flow);
  const remove = element("button", { type: "button", "aria-label": `Stop plotting ${label}` }, "×");
  const chip = element(
    "li",
    {},
    element("b", {}, total ? "MPTCP total" : flow.name),
    element("span", { class: "ends" }, label),
    element("span", { class: "badge" }),
    remove,
  );
  chip.style.setProperty("--colour", `var(--${colour})`);
  remove.addEventListener("click", () => {
    onRemove(id);
    byId("save").focus();
  });
  return chip;
}

/** @param {Track[]} tracks @param {(id: string) => void} onRemove */
export function showChips(tracks, onRemove) {
  reconcile(
    byId("tracks"),
    tracks,
    (track) => track.id,
    (track) => createChip(track, onRemove),
    (chip, track) => setText(part(chip, ".badge"), track.closed ? "closed" : ""),
  );
}
