// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Which machine this is, and what to do about profiles that it lacks.

import { byId, setText } from "./dom.js";

/**
 * A title, advice and commands, or nothing if all is well.
 * @param {Machine} machine
 * @param {boolean} anyShown
 */
function adviceFor({ absent, others }, anyShown) {
  if (!absent.length)
    return anyShown
      ? []
      : [
          "No profile is loaded",
          "Register the controller, and this page will follow by itself.",
          "sudo cubicctl load",
        ];
  const option = absent.map((name) => `--name ${name}`).join(" ");
  const instead = others.length
    ? `This machine has ${others.join(", ")}: to see those, start it again with the right name, or with none. `
    : "";
  return [
    `No profile called ${absent.join(" or ")} is loaded`,
    `cubic-ui was started with ${option}. ${instead}If the name is right, load it, and this page will follow by itself.`,
    absent.map((name) => `sudo cubicctl load --name ${name}`).join("\n"),
  ];
}

/**
 * @param {Machine} machine
 * @param {boolean} anyShown whether the page has a profile
 */
export function showMachine(machine, anyShown) {
  const advice = adviceFor(machine, anyShown);
  document.title = `${machine.hostname} · cubic-ui`;
  setText(byId("hostname"), machine.hostname);
  setText(byId("kernel"), `Linux ${machine.kernel}`);
  byId("nothing-loaded").hidden = !advice.length;
  ["title", "advice", "command"].forEach((part, index) =>
    setText(byId(`absent-${part}`), advice[index] ?? ""),
  );
}
