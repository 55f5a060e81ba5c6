// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// A card for each profile, with its totals. Pressing one picks it for tuning.

import { byId, element, reconcile, setText } from "./dom.js";
import { OUTCOMES, counted, shortCount } from "./format.js";
import { assignments } from "./presets.js";

const TOTALS = [
  ["flows", "flows"],
  ["flows_opened", "opened"],
  ["congestion_events", "loss or ECN"],
  ["timeouts", "timeouts"],
  ["undos", "undos"],
  ["flows_unlisted", "unlisted"],
];

/** @param {Profile} profile */
function badgeOf(profile) {
  if (!profile.params) return "unknown layout";
  if (profile.default) return "machine's default";
  return profile.state === "draining" ? profile.state : "";
}

/** @param {Profile} profile @param {(name: string) => void} onPick */
function createCard(profile, onPick) {
  const card = element(
    "button",
    { type: "button", class: "profile" },
    element(
      "span",
      { class: "title" },
      element("span", { class: "name" }, profile.name),
      element("span", { class: "badge" }),
      element("span", { class: "badge unapplied" }),
      element("span", { class: "summary" }),
    ),
    element(
      "span",
      { class: "totals" },
      ...TOTALS.map(([key, label]) => element("span", {}, element("b", { "data-of": key }), label)),
    ),
    element(
      "span",
      { class: "outcomes" },
      ...Object.entries(OUTCOMES).map(([key, title]) =>
        element("span", { title }, element("b", { "data-of": key }), ` ${key}`),
      ),
    ),
  );
  card.addEventListener("click", () => onPick(profile.name));
  return card;
}

/**
 * @param {Profile[]} profiles
 * @param {import("./tuning.js").Tuning} tuning
 * @param {(name: string) => void} onPick
 */
export function showProfiles(profiles, tuning, onPick) {
  /** @param {HTMLElement} card @param {Profile} profile */
  const update = (card, profile) => {
    const { name, flows = 0, params, totals } = profile;
    const [, badge, unapplied, summary] = card.children[0].children;
    const tuned = params ? assignments(params, tuning.defaults) || "defaults" : "";
    const active = tuning.tunes(profile);
    const pending = active && tuning.draftOf(name).pending;
    const { outcomes, ...counts } = totals ?? {};
    /** @type {Record<string, number>} */
    const figures = { ...counts, ...outcomes, flows };
    card.setAttribute("aria-pressed", String(active && name === tuning.name));
    setText(badge, badgeOf(profile));
    setText(summary, tuned);
    setText(unapplied, pending ? `${counted(pending, "edit")} not applied` : "");
    for (const cell of card.querySelectorAll("b"))
      setText(cell, totals ? shortCount(figures[cell.dataset.of ?? ""]) : "–");
  };
  reconcile(
    byId("profiles"),
    profiles,
    (profile) => `${profile.generation}`,
    (profile) => createCard(profile, onPick),
    update,
  );
}
