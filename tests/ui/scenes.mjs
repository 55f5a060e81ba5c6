// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Plays the user in a test of page.bats: `node scenes.mjs SCENE FOLDER`.

import assert from "node:assert/strict";
import { editScenes } from "./edits.mjs";
import { checkModules } from "./modules.mjs";
import { plottingScenes } from "./plotting.mjs";
import { presetScenes } from "./presets.mjs";
import { browser, scene } from "./stage.mjs";
import { trialScenes } from "./trials.mjs";
import { tuningScenes } from "./tuning.mjs";
import { watchingScenes } from "./watching.mjs";

/** @type {Record<string, () => Promise<void>>} */
const scenes = {
  ...tuningScenes,
  ...presetScenes,
  ...editScenes,
  ...watchingScenes,
  ...plottingScenes,
  ...trialScenes,
  modules: () => checkModules(browser),
};

try {
  // The browser is as the last scene left it.
  await browser.errors();
  await browser.devtools("Emulation.setEmulatedMedia", { features: [] });
  await browser.resize(1440, 1200);
  await browser.open(process.env.URL);
  await scenes[scene]();
  assert.deepEqual(await browser.errors(), []);
} finally {
  await browser.open("about:blank");
}
// A relay would listen for ever.
process.exit();
