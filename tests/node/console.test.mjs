// The console, as a referee and a student use it in a browser.

import assert from "node:assert/strict";
import fs from "node:fs";
import { after, before, describe, test } from "node:test";
import tty from "node:tty";
import {
  MARKUP,
  PHONE,
  assertFitsWidth,
  lacksChromium,
  launch,
  match2014,
  serveConsole,
  visit,
} from "./browser.mjs";
import { select, serve, waitUntil } from "./daemon.mjs";

/** The far end of a node's pty, where firmware would be. */
class Firmware {
  constructor(t, path) {
    this.heard = "";
    this.fd = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_NOCTTY);
    this.port = new tty.ReadStream(this.fd);
    this.port.on("data", (bytes) => {
      for (const byte of bytes)
        this.heard += `${byte.toString(16).padStart(2, "0").toUpperCase()} `;
    });
    // Reading fails once the daemon has gone.
    this.port.on("error", () => {});
    t.after(() => this.port.destroy());
  }

  send(frame) {
    fs.writeSync(this.fd, Buffer.from(frame.replaceAll(" ", ""), "hex"));
  }

  /** Wait for these bytes, and forget them and all before them. */
  async receive(frame) {
    await waitUntil(
      () => this.heard.includes(frame),
      () => `${frame} in ${this.heard}`,
    );
    this.heard = this.heard.slice(this.heard.indexOf(frame) + frame.length);
  }
}

// Frames worked out by hand from the protocols. Every link is at -40 dBm, which is 0x28.
const FROM_ADMIRAL = {
  start: "7E 00 08 81 BC FF 28 02 04 00 02 93",
  blueGoal: "7E 00 08 81 BC FF 28 02 04 00 08 8D",
  standDown: "7E 00 08 81 BC FF 28 00 04 00 01 96",
  end: "7E 00 08 81 BC FF 28 02 04 00 04 91",
};
const STAND_DOWN_ACK = "7E 00 08 01 01 BC FF 00 80 00 01 C1";
// Sent to every PAN as well as every address, hence options 06.
const TAG_GREEN_2 = "7E 00 07 81 20 00 28 06 07 05 24";

/** Out of the board's earshot, their heartbeats cannot collide with a broadcast that it awaits. */
function farFromBoard(...names) {
  return { links: names.map((name) => ({ nodes: [name, "board"], rssi: -200 })) };
}

const MATCH_2008 = {
  name: "Regatta",
  protocol: "me218c-2008",
  settings: { retries: 100 },
  air: farFromBoard("helm", "craft"),
  nodes: [
    { name: "admiral", address: "0xBCFF", role: "admiral" },
    { name: "helm", address: "0xBC03", role: "helm", with: { ibutton: "0x4A17" } },
    { name: "craft", address: "0xAF03", role: "craft", with: { ibutton: "0x4A17" } },
    { name: "board", address: "0xAF04", role: "craft", pty: true },
  ],
};

async function shows(page, selector, hasText) {
  try {
    await page.locator(selector, { hasText }).first().waitFor();
  } catch {
    assert.fail(`no ${hasText} in: ${await page.locator(selector).allTextContents()}`);
  }
}

function press(scope, name) {
  return scope.getByRole("button", { name, exact: true }).click();
}

describe("the console", { skip: lacksChromium }, () => {
  let browser, page;
  before(async () => {
    browser = await launch();
    page = await browser.newPage();
  });
  after(() => browser.close());

  test("runs a 2008 match: start, goal, stand down and end", async (t) => {
    const daemon = await serveConsole(t, MATCH_2008);
    await visit(t, page, daemon.url);
    const dialog = page.getByRole("dialog");
    const board = new Firmware(t, daemon.port("board"));
    await shows(page, "#ports", "1 of 1 connected");
    await shows(page, ".card", /red✓ Pairedhelm0xBC03.*craft0xAF03.*signal-40 dBm/);
    await shows(page, "#unpaired", "board");

    await press(page, "Start game");
    await board.receive(FROM_ADMIRAL.start);
    await shows(page, "#phase", "Playing");
    await shows(page, "#answers .badge", "✓ helm");

    await press(page, "Blue goal");
    await board.receive(FROM_ADMIRAL.blueGoal);
    await shows(page, "#goal", "Blue goal");

    await press(page, "Stand down…");
    assert.deepEqual(await dialog.locator(".choice").allTextContents(), ["craftred", "board"]);
    await dialog.getByText("board").click();
    const answered = board.receive(FROM_ADMIRAL.standDown).then(() => board.send(STAND_DOWN_ACK));
    await press(dialog, "Stand down");
    await answered;
    await shows(page, "#answers .badge", "✓ board");

    await press(page, "Hard reset…");
    assert.ok(await dialog.getByRole("button", { name: "Hard reset" }).isDisabled());
    await dialog.getByText("Everyone").click();
    await press(dialog, "Cancel");
    await press(page, "End game…");
    await press(dialog, "End game");
    await board.receive(FROM_ADMIRAL.end);
    await shows(page, "#phase", "Ended");
    const actions = select(await daemon.stop(), { event: "action" }).map((action) => action.do);
    assert.deepEqual(actions, ["start_game", "blue_goal", "stand_down", "end_game"]);
  });

  test("sends a 2014 tag with one touch, from a phone", async (t) => {
    const scenario = match2014(1, {
      name: MARKUP,
      comment: MARKUP,
      air: farFromBoard("coach1", "player1"),
    });
    scenario.nodes.push({
      name: "board",
      address: "0x2182",
      pty: true,
      radio: { NI: "<img src=x>" },
    });
    const daemon = await serveConsole(t, scenario);
    await visit(t, page, daemon.url, PHONE);
    const board = new Firmware(t, daemon.port("board"));
    await shows(page, "#ports", "1 of 1 connected");
    await press(page, "Green 2");
    await board.receive(TAG_GREEN_2);
    await shows(page, "#answers", "Tag detected");
    await assertFitsWidth(page);

    await page.getByRole("link", { name: "Student" }).click();
    await page.getByLabel("Search").fill("TAG_DETECTED");
    await shows(page, ".row", /TAG_DETECTED.*color=green/);
    await assertFitsWidth(page);
    assert.equal(await page.textContent("#name"), MARKUP);
    assert.equal(await page.title(), MARKUP);
    assert.equal(await page.locator("img").count(), 0);
  });

  test("shows the robots that a dongle hears, and that it has fallen out", async (t) => {
    const [, helm, craft] = MATCH_2008.nodes;
    const nodes = [{ name: "xbee", address: "0x0001", pty: true }, helm, craft];
    const arena = await serve(t, { protocol: "me218c-2008", nodes });
    const daemon = await serveConsole(
      t,
      "--protocol",
      "me218c-2008",
      "--dongle",
      arena.port("xbee"),
    );
    await visit(t, page, daemon.url);
    await shows(page, "#ports", "1 of 1 connected");
    await press(page, "Ping…");
    await page.getByPlaceholder("a name or an address").fill("0xBC03");
    await press(page.getByRole("dialog"), "Ping");
    await shows(page, ".card", /0xBC03helm/);

    await arena.stop();
    await shows(page, "#alerts", "The dongle of admiral is disconnected");
    await press(page, "Red goal");
    await shows(page, "#answers .bad", "Red goal");
    assert.equal(await page.locator("#goal").count(), 0);
  });

  test("lets a student drive a stand-in, cut its link, and pause the diagram", async (t) => {
    const daemon = await serveConsole(t, { ...match2014(1), script: [] });
    await visit(t, page, `${daemon.url}#student`);
    const [drive, air] = [page.locator("#drive"), page.locator("#air")];
    await press(drive, "Pair");
    await shows(page, ".row", "coach1 paired with player1");
    assert.equal(await drive.getByLabel("jersey").inputValue(), "1");
    await drive.getByLabel("speed").fill("100");
    await page.getByLabel("Search").fill("speed=100");
    await shows(page, ".row.packet", /CTRL.*speed=100/);
    await page.getByLabel("Search").fill("");
    await page.getByRole("link", { name: "Referee" }).click();
    await shows(page, ".card .fields", /speed100.*energy7/);
    await page.getByRole("link", { name: "Student" }).click();
    await shows(page, ".row", "speed=100");

    await press(page, "‖ Pause");
    const paused = await page.locator(".row").allTextContents();
    await air.getByLabel("From").selectOption("coach1");
    await press(air, "Cut");
    await shows(page, "#drive .badge", "unpaired");
    assert.deepEqual(await page.locator(".row").allTextContents(), paused);
    await press(page, "► Resume");
    await shows(page, ".row", /coach1 unpaired from player1: timeout/);

    await press(air, "Undo");
    await air.getByLabel("loss, %").fill("25");
    await press(air, "Set loss");
    await shows(page, "#conditions", /^In forcecoach1: air packet_loss=0.25$/);
  });

  test("gives a protocol that is only described the same cards and controls", async (t) => {
    const daemon = await serveConsole(t, {
      protocol: `${process.env.XBEESIM_SOURCE}/protocols/me218c-2026.json`,
      nodes: [
        { name: "mallard", address: "0x2181", role: "controller", with: { x: 200 } },
        { name: "duck", address: "0x2081", role: "boat" },
      ],
    });
    await visit(t, page, `${daemon.url}#student`);
    const drive = page.locator("#drive");
    assert.equal(await drive.getByRole("slider", { name: /^x/ }).inputValue(), "200");
    await press(drive, "Pair");
    await drive.getByLabel("smacker").selectOption("1");
    await page.getByRole("link", { name: "Referee" }).click();
    await shows(page, ".card .fields", /x200.*smacker1.*charge\d/);
  });

  test("shows a lost daemon plainly, and the true state in any browser once it is back", async (t) => {
    const daemon = await serveConsole(t, MATCH_2008);
    const { url } = daemon;
    await visit(t, page, url);
    await press(page, "Start game");
    await press(page, "Blue goal");
    await shows(page, "#goal", "Blue goal");

    daemon.process.kill("SIGKILL");
    await shows(page, "#outage", "No connection");
    assert.ok(await page.getByRole("button", { name: "Red goal" }).isDisabled());

    await serveConsole(t, MATCH_2008, "--http", new URL(url).port, "--log", daemon.log, "--resume");
    await page.locator("#outage").waitFor({ state: "hidden" });
    const second = await browser.newPage();
    await visit(t, second, url);
    await shows(second, "#scoreboard", /Playing.*Blue goal.*1 pair/s);
    await press(second, "Red goal");
    await shows(page, "#scoreboard", /Playing.*Red goal.*1 pair/s);
  });
});
