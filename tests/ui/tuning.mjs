// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The scenes of the Tune panel.

import assert from "node:assert/strict";
import fs from "node:fs";
import { KEYS } from "./browser.mjs";
import { NAME, applied, browser, cubicctl, folder, parameters } from "./stage.mjs";
import { plotted, previewDropsTo, saveCsv, slider } from "./stage.mjs";
import { launch, run, until } from "./system.mjs";

/** Listens for the next loss at a window large enough to tell one beta from another. */
async function nextLoss() {
  const listener = launch("cubicctl", "events", "--name", NAME, "--json");
  const loss = await until(
    () =>
      listener
        .output()
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line))
        .find(({ event, cwnd_before }) => event === "loss" && cwnd_before >= 20),
    "a loss",
  );
  await listener.stop();
  return loss;
}

/** @param {number} beta */
async function assertNextReduction(beta) {
  const { cwnd_before, ssthresh } = await nextLoss();
  assert.ok(
    Math.abs(ssthresh - beta * cwnd_before) <= 1,
    `${cwnd_before} to ${ssthresh} is not by ${beta}`,
  );
}

/**
 * Whether the plot has an upright line in the colour of text.
 * @param {string} canvas
 */
const hasUprightLine = (canvas) =>
  browser.run((id) => {
    const { ctx, chartArea: area } = Chart.getChart(id);
    const ink = getComputedStyle(document.body).color;
    /** @param {number} x @param {number} y */
    const inked = (x, y) => `rgb(${ctx.getImageData(x, y, 1, 1).data.slice(0, 3).join(", ")})` === ink;
    for (let x = Math.ceil(area.left); x <= area.right; x++)
      if ([10, 50, 90].every((down) => inked(x, area.top + down))) return true;
    return false;
  }, canvas);

/** @type {Record<string, () => Promise<void>>} */
export const tuningScenes = {
  async beta() {
    await browser.sees("#tracks", /→/);
    await browser.type("#span", "2 min");
    await previewDropsTo("current", 140);
    await previewDropsTo("Reno", 100);

    await browser.type(slider("beta"), KEYS.left.repeat(20));
    await previewDropsTo("preview", 100);
    await assertNextReduction(0.7);
    const plots = ["window-plot", "rate-plot", "rtt-plot"];
    for (const plot of plots) assert.ok(!(await hasUprightLine(plot)));
    await applied("beta=0.5");
    for (const plot of plots)
      await until(
        () => hasUprightLine(plot),
        () => `a mark of the change on ${plot}`,
      );
    await browser.sees(`#plots:has([aria-label$="changed ${NAME} beta=0.5"])`);
    await assertNextReduction(0.5);
    await previewDropsTo("current", 100);

    await until(
      async () => (await plotted("window-plot", "loss or ECN at cwnd")).length,
      "a mark",
    );
    await browser.click("#pause");
    const rows = await saveCsv();
    assert.ok(
      rows.some((row) => Number(row.congestion_events) && Number(row.ssthresh) < Number(row.w_max)),
    );
    assert.ok(
      rows.some((row) => Number(row.rate_bps) > 1e6 && Number(row.srtt_ms) > 1 && row.phase),
    );

    // Time passes while paused, unseen but recorded.
    await nextLoss();
    assert.deepEqual(await saveCsv(), rows);
    await browser.click("#pause");
    await until(async () => (await saveCsv()).length > rows.length, "later samples");
  },

  async controls() {
    const defaults = parameters();
    await browser.sees("#parameter-beta", /^0.7$/);
    assert.deepEqual(await browser.texts(".control > label"), ["preset", ...Object.keys(defaults)]);

    // By keyboard alone. An edit outlasts cubicctl's change to another key.
    const focused = () => browser.run(() => document.activeElement?.getAttribute("aria-label"));
    await until(
      async () => (await browser.press(KEYS.tab), (await focused()) === "beta slider"),
      "Tab to reach beta",
    );
    await browser.press(KEYS.right);
    cubicctl("set", "c=2", "reno_friendly=off");
    await browser.sees("#parameter-c", /^2$/);
    await browser.sees("#parameter-beta", /^0.71$/);
    await browser.press(KEYS.tab);
    await browser.press(KEYS.enter);
    await browser.sees("#result", /^Applied beta=0.71$/);
    const tuned = { ...defaults, beta: 0.71, c: 2, reno_friendly: false };
    assert.deepEqual(parameters(), tuned);

    await browser.type("#parameter-c", `${KEYS.clear}99`);
    await browser.click("#parameter-fast_convergence");
    await browser.click("#apply");
    await browser.sees("#result", /c: '99' is out of range/);
    assert.deepEqual(parameters(), tuned);
    await browser.click("#discard");

    // What cubicctl refuses, the page refuses in the same words.
    for (const text of ["0,4", "1e1", "4 0", "0x4"]) {
      const refusal = run("sh", "-c", `! cubicctl set --name ${NAME} 'c=${text}' 2>&1`);
      await browser.type("#parameter-c", KEYS.clear + text);
      await browser.click("#apply");
      await browser.sees("#result.bad");
      assert.deepEqual(await browser.texts("#parameter-c, #result"), [
        text,
        refusal.replace("cubicctl: ", "").trim(),
      ]);
      assert.deepEqual(parameters(), tuned);
    }
    await browser.type("#path-rtt", `${KEYS.clear}1,5`);
    await browser.click("#discard");
    await browser.sees("#preview-note", /rtt_ms: '1,5'/);

    await browser.type("#parameter-c", `${KEYS.clear}0.4`);
    await browser.type("#parameter-alpha", "1.5");
    await browser.type("#parameter-curve", "lincubic");
    await browser.click("summary");
    await browser.sees("#command", /curve=lincubic/);
    const [command, config] = await browser.texts("#command, #config");
    const wanted = { ...tuned, c: 0.4, alpha: 1.5, curve: "lincubic" };
    run("sh", "-c", command);
    assert.deepEqual(parameters(), wanted);

    await browser.sees("#apply", /^Apply$/);
    await browser.click("#defaults");
    await browser.click("#apply");
    await browser.sees(".profile .summary", /^defaults$/);
    assert.deepEqual(parameters(), defaults);

    cubicctl("unload");
    fs.writeFileSync(`${folder}/test.conf`, config);
    cubicctl("load", "--config", `${folder}/test.conf`);
    assert.deepEqual(parameters(), wanted);
  },

  async machine() {
    await browser.sees("#hostname", /^<b>edge-7$/);
    assert.equal(await browser.run(() => document.title), "<b>edge-7 · cubic-ui");
    await browser.sees("#reach", new RegExp(`^Applies to ${NAME} on <b>edge-7\\.$`));
    await browser.click("summary");
    await browser.sees("#config", /max_flows = 500$/);

    cubicctl("load", "--replace", "--default");
    await browser.sees(".profile .badge", /machine's default/);
    await browser.sees("#reach", /It is the default there/);
    await browser.sees("#config", /default = on/);

    // Loading the section changes nothing.
    const state = () => {
      const [{ generation, max_flows }] = JSON.parse(cubicctl("status", "--json"));
      const chosen = run("cat", "/proc/sys/net/ipv4/tcp_congestion_control");
      return [generation, max_flows, chosen, parameters()];
    };
    const before = state();
    fs.writeFileSync(`${folder}/test.conf`, (await browser.texts("#config"))[0]);
    run("cubicctl", "load", "--config", `${folder}/test.conf`);
    assert.deepEqual(state(), before);
  },
};
