// The HTML report, as a reader meets it in a browser.

import assert from "node:assert/strict";
import fs from "node:fs";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import {
  DESKTOP,
  MARKUP,
  PHONE,
  assertFitsWidth,
  lacksChromium,
  launch,
  match2014,
  run,
  visit,
} from "./browser.mjs";

const CUT_LINK = match2014(1, {
  duration: "8s",
  script: [{ at: "4s", do: "cut", nodes: ["coach1", "player1"] }],
  expect: [
    { event: "paired", count: 2 },
    { event: "unpaired", count: 0 },
    { event: "bad_frame", between: ["6s", "7s"] },
  ],
});

describe("the report", { skip: lacksChromium }, () => {
  let browser, page;
  before(async () => {
    browser = await launch();
    page = await browser.newPage();
  });
  after(() => browser.close());

  async function report(t, scenario, status, viewport = DESKTOP, into = page) {
    const folder = run(t, scenario, status, "--html", "r.html", "--junit", "r.xml");
    await visit(t, into, pathToFileURL(`${folder}/r.html`).href, viewport);
    return folder;
  }

  const rowsOf = (selector) =>
    page
      .locator(`${selector} tbody tr`)
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

  test("opens at the first failure, and links each check to its place", async (t) => {
    await report(t, CUT_LINK, 1);
    assert.equal(await page.textContent("#verdict"), "✕ Failed");
    assert.match(await page.textContent("#summary"), /1 of 3 expectations met, 0 violations/);
    assert.deepEqual(await page.locator("#checks b").allTextContents(), [
      "✕ expect[1] not met",
      "✕ expect[2] not met",
      "✓ expect[0] met",
    ]);
    assert.match(await page.textContent(".row.picked"), /^4\.\d+✕ \w+ unpaired from \w+: timeout/);
    assert.match(await page.textContent(".row.picked small"), /at 3\.\d+ s; 5 lost since \(cut\)/);
    const rows = await page.locator(".row").allTextContents();
    assert.ok(
      rows.some((row) => /CTRL lost: cut, 3 retries/.test(row)),
      rows.join("\n"),
    );

    await page.click("#checks li:nth-child(2) a");
    await page.locator(".row.picked", { hasText: /^7\.000✕ expect\[2\] not met/ }).waitFor();
    await page.click("#checks li:nth-child(3) a");
    await page.locator(".row.picked", { hasText: "player1 paired with coach1" }).waitFor();
    await page.reload();
    assert.match(await page.textContent(".row.picked"), /player1 paired with coach1/);

    const [[pair, , , why]] = await rowsOf("#pairings");
    assert.equal(pair, "coach1 and player1");
    assert.match(why, /^timeout/);
    assert.equal(await page.locator("#pairings .bar").count(), 2);
    assert.equal(await page.locator("#gaps figcaption", { hasText: "✕ longest 1 s" }).count(), 2);
    assert.equal(await page.locator("#gaps .limit").first().textContent(), "timeout, 1 s");
  });

  test("folds steady heartbeats, opens a fold, and filters", async (t) => {
    await report(t, match2014(1, { duration: "2.5s" }), 0);
    const controls = page.locator(".row.packet", { hasText: "CTRL" });
    assert.equal(await page.textContent("#verdict"), "✓ Passed");
    assert.equal(await controls.count(), 1);
    await page.locator(".row.fold", { hasText: "steady heartbeats" }).last().click();
    assert.ok((await controls.count()) > 5);

    await page.getByLabel("Search").fill("req_pair");
    await page.locator(".row.packet").click();
    // Jersey 1 on the red team.
    assert.match(await page.textContent(".detail"), /coach1 → broadcast: REQ_PAIR.*bytes03 01/);
    await page.getByLabel("Show").selectOption("trouble");
    assert.equal(await page.locator(".row").count(), 0);
  });

  test("counts loss and latency, though equal packets are in flight together", async (t) => {
    await report(
      t,
      {
        duration: "3s",
        air: { latency: "500ms" },
        nodes: [
          { name: "a", address: "0x0001" },
          { name: "b", address: "0x0002" },
        ],
        script: [
          { at: "100ms", every: "100ms", until: "1s", do: "send", node: "a", to: "b", hex: "01" },
          { at: "250ms", do: "drop", from: "a", count: 2 },
          { at: "650ms", do: "drop_ack", from: "a" },
        ],
      },
      0,
    );
    const [[link, loss, median, , sent, lost]] = await rowsOf("#links");
    assert.deepEqual([link, sent, lost, loss], ["a → b", "10", "2", "20%"]);
    // The air's 500 ms, ten bytes at 9600 baud, and a millisecond or two on the air.
    assert.match(median, /^51[1-4] ms$/);
    const rows = await page.locator(".row.packet").allTextContents();
    assert.deepEqual(
      rows.flatMap((row, at) => (row.includes("lost:") ? [at] : [])),
      [2, 3],
    );
    assert.match(rows[6], /delivered, but its ACK was lost/);
  });

  test("narrows a crowd to the node that broke a rule, and fits a phone", async (t) => {
    const script = [{ at: "3s", do: "send", node: "coach9", to: "player9", hex: "0100" }];
    await report(t, match2014(12, { duration: "4s", script }), 1, PHONE);
    assert.match(await page.textContent("#checks b"), /violation by coach9/);
    assert.match(await page.textContent(".row.picked"), /violation by coach9/);
    assert.deepEqual(await page.locator(".heads b").allTextContents(), [
      "field",
      "coach9",
      "player9",
    ]);
    await page.getByLabel("Node").selectOption("");
    assert.equal(await page.locator(".heads b").count(), 25);
    await assertFitsWidth(page);
  });

  test("folds an official's polls, and gives no lane to an address that is nobody's", async (t) => {
    const nodes = [
      { name: "admiral", address: "0xBCFF", role: "admiral" },
      { name: "craft", address: "0xAF01", role: "craft" },
    ];
    const scenario = { protocol: "me218c-2008", settings: { poll_period: "100ms" }, nodes };
    await report(t, { ...scenario, duration: "12s" }, 0);
    assert.deepEqual(await page.locator(".heads b").allTextContents(), ["admiral", "craft"]);
    await page.locator(".scroller").evaluate((box) => (box.scrollTop = box.scrollHeight));
    await page.locator(".row.fold", { hasText: /\d\d repeats .*PING, PING_RESPONSE/ }).waitFor();
    await page.locator(".row", { hasText: "admiral → 0xAF0C PING lost: no receiver" }).waitFor();
  });

  test("keeps markup as text, in the page and in JUnit", async (t) => {
    const folder = await report(
      t,
      {
        name: MARKUP,
        comment: MARKUP,
        duration: "1s",
        nodes: [{ name: "a", address: "0x0001", radio: { NI: "<img src=x>" } }],
        expect: [{ event: "state", value: MARKUP, comment: MARKUP }],
      },
      1,
    );
    assert.equal(await page.title(), `✕ Failed: ${MARKUP}`);
    for (const part of ["h1", ".comment", "#checks .aside"]) {
      assert.equal(await page.textContent(part), MARKUP);
    }
    await page.click("#scenario summary");
    await page.getByText('"NI": "<img src=x>"').waitFor();
    assert.equal(await page.locator("img").count(), 0);

    const junit = await page.evaluate(
      (xml) => {
        const tree = new DOMParser().parseFromString(xml, "application/xml");
        const names = [...tree.querySelectorAll("[name]")].map((node) => node.getAttribute("name"));
        return { names, strays: tree.querySelectorAll("img, parsererror").length };
      },
      fs.readFileSync(`${folder}/r.xml`, "utf8"),
    );
    assert.ok(
      junit.names.some((name) => name.includes(MARKUP)),
      junit.names.join(),
    );
    assert.equal(junit.strays, 0);
  });

  test("gives its verdict where scripts are forbidden", async (t) => {
    const bare = await browser.newPage({ javaScriptEnabled: false });
    await report(t, CUT_LINK, 1, DESKTOP, bare);
    assert.equal(await bare.textContent("#verdict"), "✕ Failed");
    assert.equal(await bare.locator("noscript .bad").count(), 2);
  });
});
