// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The Tune panel: edits on top of a profile's parameters, and applying them.

import { apiError, putProfile } from "./api.js";
import { createControl } from "./controls.js";
import { byId, element, find, say, setText, setUsable } from "./dom.js";
import { Equivalents } from "./equivalents.js";
import { differences } from "./format.js";
import { assignments, presetNames, presetOf, presetValues } from "./presets.js";
import { Preview } from "./preview.js";

export class Tuning {
  preview = new Preview();
  /** The profile being tuned. */
  name = "";
  hostname = "";
  /** @type {Values} */
  defaults = {};
  /** @type {Parameter[]} */
  #parameters = [];
  /** @type {ReturnType<typeof createControl>[]} */
  #controls = [];
  /** @type {Values} What the kernel has. */
  #current = {};
  /** @type {Values} What the user has changed and not applied. Other keys follow the kernel. */
  #edits = {};
  /** The rest of what a config section says. */
  #settings = "";
  #preset = find("preset", HTMLSelectElement);
  #equivalents = new Equivalents();
  #onApplied;

  /** @param {() => Promise<void>} onApplied brings the profiles up to date */
  constructor(onApplied) {
    this.#onApplied = onApplied;
    byId("form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#apply();
    });
    this.#preset.addEventListener("change", () =>
      this.#edit({ ...this.#edits, ...presetValues(this.#preset.value) }),
    );
    byId("discard").addEventListener("click", () => this.#edit({}));
    byId("defaults").addEventListener("click", () => this.#edit(this.defaults));
  }

  /**
   * Builds the controls from the server's parameter table.
   * @param {Parameter[]} parameters
   */
  build(parameters) {
    this.#parameters = parameters;
    this.defaults = Object.fromEntries(
      parameters.map((parameter) => [parameter.key, parameter.default]),
    );
    this.#controls = parameters.map((parameter) =>
      createControl(parameter, (value) => this.#edit({ ...this.#edits, [parameter.key]: value })),
    );
    this.#preset.prepend(...presetNames().map((name) => element("option", {}, name)));
    byId("controls").replaceChildren(...this.#controls.map((control) => control.node));
  }

  /**
   * Turns to another profile, dropping any edits.
   * @param {string} name
   */
  pick(name) {
    if (name === this.name) return;
    this.name = name;
    this.#edits = {};
    say(byId("result"), "");
  }

  /**
   * Follows the kernel's view of the picked profile.
   * @param {Profile[]} profiles
   */
  show(profiles) {
    const registered = profiles.filter(({ state }) => state !== "draining");
    if (!this.name) this.pick((registered[0] ?? profiles[0])?.name ?? "");
    const profile = registered.find(({ name }) => name === this.name);
    const notice = byId("tune-notice");
    setText(byId("tune-name"), this.name);
    notice.hidden = Boolean(profile?.params);
    byId("tune-body").hidden = !notice.hidden;
    if (profile?.params) {
      this.#current = profile.params;
      this.#settings = `${profile.default} ${profile.max_flows}`;
      setText(byId("reach"), this.#reach(profile));
      this.#edits = this.#pending(this.#edits);
      this.#render();
    } else if (profile) {
      setText(
        notice,
        `${this.name} was loaded by another version of cubicctl, whose maps this cubic-ui cannot read. To bring it up to date, run: sudo cubicctl upgrade --name ${this.name}`,
      );
    } else {
      setText(
        notice,
        `${this.name} has been unloaded. Its open connections finish with the parameters they have. Pick another profile, or run: sudo cubicctl load --name ${this.name}`,
      );
    }
  }

  /**
   * Says what Apply would change.
   * @param {Profile} profile
   */
  #reach({ name, default: isDefault }) {
    const where = `Applies to ${name} on ${this.hostname}`;
    return isDefault
      ? `${where}. It is the default there, so every connection that chooses nothing else has it.`
      : `${where}.`;
  }

  /**
   * The edits that would change something. An older profile lacks some parameters.
   * @param {Values} edits
   */
  #pending(edits) {
    const entries = Object.entries(differences(edits, this.#current));
    return Object.fromEntries(entries.filter(([key]) => key in this.#current));
  }

  /** @param {Values} edits */
  #edit(edits) {
    this.#edits = this.#pending(edits);
    say(byId("result"), "");
    this.#render();
  }

  #render() {
    const draft = { ...this.#current, ...this.#edits };
    const pending = Object.keys(this.#edits).length;
    const older = this.#parameters.some(({ key }) => !(key in draft));
    for (const { key, node, show } of this.#controls) {
      node.hidden = !(key in draft);
      if (!node.hidden) show(draft[key], key in this.#edits);
    }
    const preset = presetOf(draft) ?? "custom";
    if (this.#preset.value !== preset) this.#preset.value = preset;
    byId("preset-control").hidden = older;
    byId("older").hidden = !older;
    setText(byId("upgrade"), `sudo cubicctl upgrade --name ${this.name}`);
    setText(byId("apply"), pending ? `Apply ${pending} change${pending > 1 ? "s" : ""}` : "Apply");
    setUsable(byId("apply"), pending > 0);
    setUsable(byId("discard"), pending > 0);
    // An edit back to a default must be spelled out too.
    const changed = { ...differences(draft, this.defaults), ...this.#edits };
    const forced = this.#parameters.some(({ key, max }) => Number(draft[key]) > max);
    this.#equivalents.show(this.name, draft, changed, forced, this.#settings);
    this.preview.show(this.#current, draft);
  }

  async #apply() {
    const edits = this.#edits;
    if (!Object.keys(edits).length) return;
    say(byId("result"), "Applying…");
    try {
      await putProfile(this.name, edits);
      say(byId("result"), `Applied ${assignments(edits)}`, "good");
      await this.#onApplied();
    } catch (error) {
      say(byId("result"), apiError(error).message, "bad");
    }
  }
}
