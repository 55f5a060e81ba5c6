// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Just enough of Node's types, which Debian ships only with its own build of Node.

declare module "node:*";

declare const process: {
  argv: string[];
  env: Record<string, string>;
  exit(): never;
  kill(pid: number, signal: string): void;
  on(event: "exit", listener: () => void): void;
};
