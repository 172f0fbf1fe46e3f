// What the browser tests share: headless Chromium, and matches for it to look at.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";
import { XBEESIM, serve } from "./daemon.mjs";

const PATIENCE_MS = 30_000;

export const DESKTOP = { width: 1366, height: 800 };
export const PHONE = { width: 375, height: 720 };
export const MARKUP = `</script></title><!--<img src=x onerror="document.title='ran'">&amp;`;

const CHROMIUM = (process.env.PATH ?? "")
  .split(":")
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => path.join(folder, name)))
  .find((file) => fs.existsSync(file));

/** The `skip` option of a suite. CI installs Chromium, so there its absence is a failure. */
export const lacksChromium = !CHROMIUM && !process.env.CI && "chromium is missing";

export function launch() {
  return chromium.launch({
    executablePath: CHROMIUM,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}

/** Go to `url`. The test fails if a script throws, or if the page asks anywhere else for anything. */
export async function visit(t, page, url, viewport = DESKTOP) {
  const faults = [];
  const home = url.startsWith("file:") ? url.split("#")[0] : new URL(url).origin;
  const onError = (error) => faults.push(error.stack);
  const onRequest = (request) => request.url().startsWith(home) || faults.push(request.url());
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("pageerror", onError).on("request", onRequest);
  t.after(async () => {
    await page.goto("about:blank");
    page.off("pageerror", onError).off("request", onRequest);
    assert.deepEqual(faults, []);
  });
  await page.setViewportSize(viewport);
  await page.goto(url);
}

export async function assertFitsWidth(page) {
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  assert.equal(width, page.viewportSize().width);
}

/** Run a scenario in a folder that lasts as long as the test `t`, and return the folder. */
export function run(t, scenario, status, ...words) {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "xbeesim-"));
  t.after(() => fs.rmSync(cwd, { recursive: true, force: true }));
  fs.writeFileSync(path.join(cwd, "scenario.json"), JSON.stringify(scenario));
  const done = spawnSync(XBEESIM, ["run", "scenario.json", ...words], { cwd, encoding: "utf8" });
  assert.equal(done.status, status, done.stdout + done.stderr);
  return cwd;
}

/** Start a daemon with a console, whose address is then its `url`. */
export async function serveConsole(t, ...words) {
  const daemon = await serve(t, "--http", "0", ...words);
  daemon.url = (await daemon.waitForLine("console ")).split(" ")[1];
  return daemon;
}

/** A FIELD, and `pairs` COACHes and PLAYERs that pair one after another. */
export function match2014(pairs, more = {}) {
  const nodes = [{ name: "field", address: "0x2000", role: "field" }];
  const script = [];
  for (let n = 1; n <= pairs; n++) {
    const team = { jersey: n, color: n % 2 ? "red" : "green" };
    const address = (base) => (base + n).toString(16);
    nodes.push({ name: `coach${n}`, address: address(0x2080), role: "coach", with: team });
    nodes.push({ name: `player${n}`, address: address(0x2180), role: "player", with: team });
    script.push({ at: `${200 + 110 * n}ms`, node: `coach${n}`, do: "pair" });
  }
  script.push(...(more.script ?? []));
  return { name: "A match", protocol: "me218c-2014", nodes, ...more, script };
}
