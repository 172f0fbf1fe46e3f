// For tests in real time: a running `xbeesim serve`, in a folder of its own.
//
//   const daemon = await serve(t, {nodes: [...]});    // or serve(t, "--nodes", "2")
//   ... open daemon.port("node1") ...
//   await daemon.waitFor({event: "paired", node: "coach"});
//   const events = await daemon.stop();
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";

export const XBEESIM = path.join(process.env.XBEESIM_BUILD, "xbeesim");
const PATIENCE_MS = 30000;

/** The first truthy value of `condition`, which watches something that sends no notice. */
export async function waitUntil(condition, describe) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const value = condition();
    if (value) return value;
    assert.ok(Date.now() < deadline, `waited in vain for ${describe()}`);
    await sleep(10);
  }
}

/** The events that have all of the keys and values of `pattern`. */
export function select(events, pattern) {
  return events.filter((e) => Object.entries(pattern).every(([key, value]) => e[key] === value));
}

class Daemon {
  /** All that it has printed so far, on either stream. */
  output = "";

  constructor(folder, words) {
    this.folder = folder;
    this.dir = path.join(folder, "match");
    this.log = path.join(folder, "match.jsonl");
    this.process = spawn(XBEESIM, ["serve", "--dir", this.dir, "--log", this.log, ...words], {
      cwd: folder,
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.hasEnded = false;
    this.ended = once(this.process, "close").then(() => (this.hasEnded = true));
    for (const stream of [this.process.stdout, this.process.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => (this.output += text));
    }
  }

  port(node) {
    return path.join(this.dir, node);
  }

  /** The whole lines of its log so far. */
  events() {
    const lines = fs.readFileSync(this.log, "utf8").split("\n");
    return lines.slice(0, -1).map((line) => JSON.parse(line));
  }

  waitForLine(start) {
    const line = () => {
      const found = this.output.split("\n").slice(0, -1).find((x) => x.startsWith(start));
      assert.ok(found || !this.hasEnded, `it ended before "${start}":\n${this.output}`);
      return found;
    };
    return waitUntil(line, () => `"${start}" in:\n${this.output}`);
  }

  waitFor(pattern, nth = 1) {
    return waitUntil(
      () => select(this.events(), pattern)[nth - 1],
      () => `${JSON.stringify(pattern)} in:\n${this.output}`,
    );
  }

  /** Stop it, check that it ended well, and return its events. */
  async stop() {
    this.process.kill("SIGTERM");
    await this.ended;
    assert.equal(this.process.exitCode, 0, this.output);
    return this.events();
  }
}

/** Start a daemon that lasts as long as the test `t`. An object among `words` is its scenario. */
export async function serve(t, ...words) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "xbeesim-"));
  const saved = (word) => {
    if (typeof word !== "object") return String(word);
    fs.writeFileSync(path.join(folder, "match.json"), JSON.stringify(word));
    return "match.json";
  };
  const daemon = new Daemon(folder, words.map(saved));
  t.after(async () => {
    daemon.process.kill("SIGKILL");
    await daemon.ended;
    fs.rmSync(folder, { recursive: true, force: true });
  });
  await daemon.waitForLine("ready");
  return daemon;
}
