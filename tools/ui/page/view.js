// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// What the user has chosen, kept in the tab so that it outlasts a reload.

/**
 * The address has the server's token, so a tunnel to another machine starts afresh.
 * @param {string} key
 */
const stored = (key) => `${location.search} ${key}`;

/**
 * @template T
 * @param {string} key
 * @param {T} fallback
 * @returns {T}
 */
export function recall(key, fallback) {
  try {
    return JSON.parse(sessionStorage.getItem(stored(key)) ?? "null") ?? fallback;
  } catch {
    return fallback;
  }
}

/** @param {string} key @param {unknown} value */
export function remember(key, value) {
  try {
    sessionStorage.setItem(stored(key), JSON.stringify(value));
  } catch {
    // The browser forbids storage, and the page works without.
  }
}

/** Gives each field marked data-keep the value that it had, and notes its changes. */
export function keepFields() {
  /** @type {NodeListOf<HTMLInputElement | HTMLSelectElement>} */
  const fields = document.querySelectorAll("[data-keep]");
  for (const field of fields) {
    field.value = recall(field.id, field.value);
    field.addEventListener("input", () => remember(field.id, field.value));
  }
}
