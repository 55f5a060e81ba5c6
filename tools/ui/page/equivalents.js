// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The command and the config section that do what Apply would.

import { apiError, coalesce, getConfig } from "./api.js";
import { byId, setText } from "./dom.js";
import { assignments } from "./presets.js";

export class Equivalents {
  /** @type {{name: string, draft: Values, command: string, settings: string}} */
  #wanted = { name: "", draft: {}, command: "", settings: "" };
  #answered = "";

  constructor() {
    for (const id of ["command", "config"]) {
      const button = byId(`copy-${id}`);
      button.addEventListener("click", () =>
        navigator.clipboard.writeText(`${byId(id).textContent}\n`).then(
          () => setText(button, "Copied"),
          () => getSelection()?.selectAllChildren(byId(id)),
        ),
      );
      button.addEventListener("blur", () => setText(button, "Copy"));
    }
  }

  /**
   * @param {string} name
   * @param {Values} draft every parameter
   * @param {Values} changed those that the command must set
   * @param {boolean} forced
   * @param {string} settings differs whenever what the server adds to the section does
   */
  show(name, draft, changed, forced, settings) {
    // `set` needs at least one key.
    const values =
      assignments(changed) || assignments(Object.fromEntries(Object.entries(draft).slice(0, 1)));
    this.#wanted = {
      name,
      draft,
      settings,
      command: `cubicctl set --name ${name} ${forced ? "--force " : ""}${values}`,
    };
    this.#refresh();
  }

  #refresh = coalesce(async () => {
    const { name, draft, command } = this.#wanted;
    const question = JSON.stringify(this.#wanted);
    if (question === this.#answered) return;
    try {
      setText(byId("config"), (await getConfig(name, draft)).trimEnd());
      setText(byId("command"), command);
      this.#answered = question;
    } catch (error) {
      const { status, message } = apiError(error);
      if (status !== 400) return;
      for (const id of ["command", "config"]) setText(byId(id), `# ${message}`);
      this.#answered = question;
    }
  });
}
