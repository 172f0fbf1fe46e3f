// The npm package xbee-api, which knows nothing of xbeesim, drives two simulated radios.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { describe, it } from "node:test";
import { SerialPort } from "serialport";
import xbee from "xbee-api";
import { select, serve, waitUntil } from "./daemon.mjs";

const TYPE = xbee.constants.FRAME_TYPE;
const AWKWARD = "7e7d1113000a0dff";
const hex = (bytes) => Buffer.from(bytes).toString("hex");

async function connect(t, path, mode) {
  const api = new xbee.XBeeAPI({ api_mode: mode, module: "802.15.4" });
  const port = new SerialPort({ path, baudRate: 9600 });
  const frames = [];
  port.pipe(api.parser).on("data", (frame) => frames.push(frame));
  t.after(() => port.isOpen && port.close());
  await once(port, "open");

  const send = (frame) => port.write(api.buildFrame(frame));
  const next = () => waitUntil(() => frames.shift(), () => `a frame from ${path}`);
  const ask = async (frame) => {
    send(frame);
    const reply = await next();
    assert.equal(reply.id, frame.id);
    return reply;
  };
  const at = (id, command, commandParameter = []) =>
    ask({ type: TYPE.AT_COMMAND, id, command, commandParameter });
  return { next, ask, at };
}

async function checkLocalCommands(left) {
  assert.equal(hex((await left.at(0x7e, "SH")).commandData), "0013a200");
  assert.equal((await left.at(0x11, "MY", [0x7d, 0x13])).commandStatus, 0);
  assert.equal(hex((await left.at(0x13, "MY")).commandData), "7d13");
  assert.equal((await left.at(0x7d, "ZZ")).commandStatus, 2);
  assert.equal((await left.at(1, "CH", [0x40])).commandStatus, 3);
}

async function checkRemoteCommands(left, right) {
  const remote = (to, command, commandParameter = []) =>
    left.ask({ type: TYPE.REMOTE_AT_COMMAND_REQUEST, id: 2, ...to, command, commandParameter });
  const reply = await remote({ destination64: "0013a20040000002" }, "NI", "right");
  assert.deepEqual([reply.remote64, reply.remote16, reply.commandStatus], [
    "0013a20040000002", "0002", 0,
  ]);
  assert.equal(Buffer.from((await right.at(2, "NI")).commandData).toString(), "right");
  assert.equal(hex((await remote({ destination16: "0002" }, "CH")).commandData), "0c");
  assert.equal((await remote({ destination16: "0009" }, "CH")).commandStatus, 4);
}

async function checkDiscovery(left) {
  const { nodeIdentification: found } = await left.at(3, "ND");
  assert.deepEqual([found.remote16, found.remote64], ["0002", "0013a20040000002"]);
  // The package takes the RSSI, 0x28, for the first letter of the name.
  assert.equal(found.nodeIdentifier, "(right");
  const end = await left.next();
  assert.deepEqual([end.command, end.commandStatus, end.nodeIdentification], ["ND", 0, undefined]);
}

async function checkData(left, right) {
  const data = Buffer.from(AWKWARD, "hex");
  const send = (from, type, to) => from.ask({ type, id: 0x63, ...to, data });
  const toRight = await send(left, TYPE.TX_REQUEST_16, { destination16: "0002" });
  assert.equal(toRight.deliveryStatus, 0);
  const short = await right.next();
  assert.deepEqual([short.type, short.remote16, short.rssi, hex(short.data)], [
    TYPE.RX_PACKET_16, "7d13", 40, AWKWARD,
  ]);

  await right.at(4, "MY", [0xff, 0xfe]);
  const toLeft = await send(right, TYPE.TX_REQUEST_64, { destination64: "0013a20040000001" });
  assert.equal(toLeft.deliveryStatus, 0);
  const long = await left.next();
  assert.deepEqual([long.type, long.remote64, hex(long.data)], [
    TYPE.RX_PACKET_64, "0013a20040000002", AWKWARD,
  ]);
  assert.equal((await send(left, TYPE.TX_REQUEST_16, { destination16: "0002" })).deliveryStatus, 1);
}

describe("xbee-api does AT, remote AT, discovery and data", { concurrency: true }, () => {
  for (const mode of [1, 2]) {
    it(`at AP=${mode}`, async (t) => {
      const radio = { AP: String(mode), NT: "4" };
      const daemon = await serve(t, {
        nodes: [
          { name: "left", address: "0001", pty: true, radio },
          { name: "right", address: "0002", pty: true, radio },
        ],
      });
      const left = await connect(t, daemon.port("left"), mode);
      const right = await connect(t, daemon.port("right"), mode);
      await checkLocalCommands(left);
      await checkRemoteCommands(left, right);
      await checkDiscovery(left);
      await checkData(left, right);
      const events = await daemon.stop();
      assert.deepEqual(select(events, { event: "warning" }), []);
      assert.deepEqual(select(events, { event: "bad_frame" }), []);
    });
  }
});
