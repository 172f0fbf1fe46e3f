// How long the report of a 218 s match of 26 nodes takes to open, beside that of a tiny one, which
// is the browser's own share. Run it with: sh tests/node/run.sh tests/bench/report.mjs

import fs from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch, match2014, run } from "../node/browser.mjs";

const TURNS = 5;

/**
 * Milliseconds until the diagram has been painted, in a new page: by the wall clock, and of the
 * page's own thread, which other work on the machine does not lengthen.
 */
async function timeOpening(browser, file) {
  const page = await browser.newPage();
  const tools = await page.context().newCDPSession(page);
  await tools.send("Performance.enable", { timeDomain: "threadTicks" });
  await page.goto(pathToFileURL(file).href);
  const wall = await page.evaluate(async () => {
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    return document.querySelector(".row") ? performance.now() : NaN;
  });
  const { metrics } = await tools.send("Performance.getMetrics");
  await page.close();
  return { wall, cpu: metrics.find(({ name }) => name === "ThreadTime").value * 1e3 };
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
    for (const [at, file] of files.entries()) times[at].push(await timeOpening(browser, file));
  }
  for (const clock of ["wall", "cpu"]) {
    const median = (list) => list.map((time) => time[clock]).sort((a, b) => a - b)[TURNS >> 1];
    const [long, tiny] = times.map(median);
    const ratio = (long / tiny).toFixed(1);
    t.diagnostic(`${clock}: ${long.toFixed()} ms against ${tiny.toFixed()} ms, ratio ${ratio}`);
  }
  t.diagnostic(`size: ${fs.statSync(files[0]).size} bytes`);
});
