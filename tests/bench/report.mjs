// How long the report of a 218 s match of 26 nodes takes to open, beside that of a tiny one, which
// is the browser's own share. Run it with: sh tests/node/run.sh tests/bench/report.mjs

import fs from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch, match2014, run } from "../node/browser.mjs";

const TURNS = 5;

/** From the start of navigation until the diagram has been painted, in a new page. */
async function openingMs(browser, file) {
  const page = await browser.newPage();
  await page.goto(pathToFileURL(file).href);
  const ms = await page.evaluate(async () => {
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    return document.querySelector(".row") ? performance.now() : NaN;
  });
  await page.close();
  return ms;
}

test("opening a report", async (t) => {
  const script = [{ at: "100s", do: "cut", node: "player3" }];
  const expect = [{ event: "unpaired", count: 0 }];
  const match = match2014(12, { duration: "218s", air: { frame_loss: 0.01 }, script, expect });
  match.nodes.push({ name: "referee", address: "0x2001", role: "referee" });
  const files = [
    `${run(t, match, 1, "--html", "r.html")}/r.html`,
    `${run(t, match2014(1, { duration: "1s" }), 0, "--html", "r.html")}/r.html`,
  ];
  const browser = await launch();
  t.after(() => browser.close());
  const times = files.map(() => []);
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [at, file] of files.entries()) times[at].push(await openingMs(browser, file));
  }
  const [long, tiny] = times.map((list) => list.sort((a, b) => a - b)[TURNS >> 1]);
  t.diagnostic(`26 nodes, 218 s: ${fs.statSync(files[0]).size} bytes, ${long.toFixed()} ms`);
  t.diagnostic(`3 nodes, 1 s: ${tiny.toFixed()} ms; ratio ${(long / tiny).toFixed(1)}`);
});
