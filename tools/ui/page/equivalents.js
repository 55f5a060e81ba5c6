// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The command and the config section that give a profile what the form shows.

import { apiError, coalesce, getConfig } from "./api.js";
import { byId, setText, setUsable } from "./dom.js";
import { assignments } from "./presets.js";

const BOXES = /** @type {const} */ (["command", "config"]);

/**
 * @typedef {{name: string, values: Values, forced: boolean, settings: string}} Question
 * @typedef {{command: string, config: string}} Texts
 */

export class Equivalents {
  /** @type {Question | undefined} */
  #wanted;
  /** @type {Question | undefined} What the server has judged, so that it is not asked twice. */
  #answered;
  /** @type {Texts | undefined} Only once it has accepted them. */
  #texts;

  constructor() {
    for (const id of BOXES) {
      const button = byId(`copy-${id}`);
      button.addEventListener("click", () => {
        if (!this.#texts) return;
        navigator.clipboard.writeText(`${this.#texts[id]}\n`).then(
          () => setText(button, "Copied"),
          () => getSelection()?.selectAllChildren(byId(id)),
        );
      });
      button.addEventListener("blur", () => setText(button, "Copy"));
    }
  }

  /**
   * @param {string} name
   * @param {Values} values every parameter
   * @param {boolean} forced
   * @param {string} settings differs whenever what the server adds to the section does
   */
  show(name, values, forced, settings) {
    const wanted = { name, values, forced, settings };
    if (JSON.stringify(wanted) !== JSON.stringify(this.#wanted)) {
      this.#wanted = wanted;
      this.#offer(undefined, "");
    }
    this.#refresh();
  }

  #refresh = coalesce(async () => {
    const wanted = this.#wanted;
    if (!wanted || wanted === this.#answered) return;
    const { name, values, forced } = wanted;
    let texts;
    let excuse = "";
    try {
      const config = (await getConfig(name, values)).trimEnd();
      // Every key is spelled, since the profile may have any values by the time that it is run.
      const keys = assignments(values, {});
      texts = { config, command: `cubicctl set --name ${name} ${forced ? "--force " : ""}${keys}` };
      this.#answered = wanted;
    } catch (error) {
      const { status, message } = apiError(error);
      excuse = `# ${message}`;
      if (status === 400) this.#answered = wanted;
    }
    if (wanted === this.#wanted) this.#offer(texts, excuse);
  });

  /**
   * @param {Texts | undefined} texts
   * @param {string} excuse stands in for them
   */
  #offer(texts, excuse) {
    this.#texts = texts;
    for (const id of BOXES) {
      const box = byId(id);
      // A page that got shorter could move a slider from under the pointer.
      box.style.minHeight = texts ? "" : `${box.offsetHeight}px`;
      setText(box, texts?.[id] ?? excuse);
      setText(byId(`copy-${id}`), "Copy");
      setUsable(byId(`copy-${id}`), Boolean(texts));
    }
  }
}
