// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// A card for each profile, with its totals. Pressing one picks it for tuning.

import { byId, element, reconcile, setText } from "./dom.js";
import { OUTCOMES, differences, shortCount } from "./format.js";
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
 * @param {Values} defaults
 * @param {string} picked the name being tuned
 * @param {(name: string) => void} onPick
 */
export function showProfiles(profiles, defaults, picked, onPick) {
  /** @param {HTMLElement} card @param {Profile} profile */
  const update = (card, profile) => {
    const { name, state, flows = 0, params, totals } = profile;
    const [, badge, summary] = card.children[0].children;
    const tuned = params ? assignments(differences(params, defaults)) || "defaults" : "";
    const { outcomes, ...counts } = totals ?? {};
    /** @type {Record<string, number>} */
    const figures = { ...counts, ...outcomes, flows };
    card.setAttribute("aria-pressed", String(name === picked && state !== "draining"));
    setText(badge, badgeOf(profile));
    setText(summary, tuned);
    summary.setAttribute("title", tuned);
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
