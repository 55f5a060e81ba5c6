// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Plays the user in a test of page.bats: `node scenes.mjs SCENE FOLDER`.

import assert from "node:assert/strict";
import { checkModules } from "./modules.mjs";
import { browser, folder, scene } from "./stage.mjs";
import { trialScenes } from "./trials.mjs";
import { tuningScenes } from "./tuning.mjs";
import { watchingScenes } from "./watching.mjs";

/** @type {Record<string, () => Promise<void>>} */
const scenes = {
  ...tuningScenes,
  ...watchingScenes,
  ...trialScenes,
  modules: () => checkModules(browser),
};

try {
  await browser.start(folder);
  await browser.open(process.env.URL);
  await scenes[scene]();
  assert.deepEqual(await browser.errors(), []);
} finally {
  await browser.stop();
}
