// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The Tune panel: edits on top of a profile's parameters, and applying them.

import { createControl } from "./controls.js";
import { byId, element, find, say, setText, setUsable } from "./dom.js";
import { Draft } from "./draft.js";
import { Equivalents } from "./equivalents.js";
import { counted } from "./format.js";
import { presetNames, presetOf, presetValues } from "./presets.js";
import { Preview } from "./preview.js";
import { recall, remember } from "./view.js";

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
  /** @type {Map<string, Draft>} */
  #drafts = new Map();
  #preset = find("preset", HTMLSelectElement);
  #equivalents = new Equivalents();
  #onChange;

  /**
   * @param {() => Promise<void>} onApplied brings the profiles up to date
   * @param {() => void} onChange has show() called
   */
  constructor(onApplied, onChange) {
    this.#onChange = onChange;
    byId("form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#draft.apply(onApplied).then(onChange);
      onChange();
    });
    this.#preset.addEventListener("change", () =>
      this.#edit({ ...this.#draft.edits, ...presetValues(this.#preset.value) }),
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
      createControl(parameter, (value) =>
        this.#edit({ ...this.#draft.edits, [parameter.key]: value }),
      ),
    );
    this.#preset.prepend(...presetNames().map((name) => element("option", {}, name)));
    byId("controls").replaceChildren(...this.#controls.map((control) => control.node));
  }

  /**
   * Turns to another profile. Each keeps its own edits.
   * @param {string} name
   */
  pick(name) {
    this.name = name;
    remember("profile", name);
  }

  /** @param {string} name */
  draftOf(name) {
    const draft = this.#drafts.get(name) ?? new Draft(name);
    this.#drafts.set(name, draft);
    return draft;
  }

  get #draft() {
    return this.draftOf(this.name);
  }

  /**
   * Follows the kernel's view of the profiles, and shows the picked one.
   * @param {Profile[]} profiles
   */
  show(profiles) {
    const registered = profiles.filter(({ state }) => state !== "draining");
    for (const { name, params } of registered) if (params) this.draftOf(name).follow(params);
    if (!this.name && profiles.length)
      this.pick(recall("profile", (registered[0] ?? profiles[0]).name));
    const profile = registered.find(({ name }) => name === this.name);
    const notice = byId("tune-notice");
    setText(byId("tune-name"), this.name);
    notice.hidden = Boolean(profile?.params);
    byId("tune-body").hidden = !notice.hidden;
    if (profile?.params) {
      setText(byId("reach"), this.#reach(profile));
      this.#render(profile);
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

  /** @param {Values} edits */
  #edit(edits) {
    this.#draft.edit(edits);
    this.#onChange();
  }

  /** @param {Profile} profile */
  #render(profile) {
    const { current, values, edits, pending, applying, result } = this.#draft;
    const older = this.#parameters.some(({ key }) => !(key in values));
    for (const { key, node, show } of this.#controls) {
      node.hidden = !(key in values);
      if (!node.hidden) show(values[key], key in edits);
    }
    const preset = presetOf(values) ?? "custom";
    if (this.#preset.value !== preset) this.#preset.value = preset;
    byId("preset-control").hidden = older;
    byId("older").hidden = !older;
    setText(byId("upgrade"), `sudo cubicctl upgrade --name ${this.name}`);
    say(byId("result"), ...result);
    setText(byId("apply"), pending ? `Apply ${counted(pending, "change")}` : "Apply");
    setUsable(byId("apply"), pending > 0 && !applying);
    setUsable(byId("discard"), pending > 0);
    const forced = this.#parameters.some(({ key, max }) => Number(values[key]) > Number(max));
    this.#equivalents.show(this.name, values, forced, `${profile.default} ${profile.max_flows}`);
    this.preview.show(current, values);
  }
}
