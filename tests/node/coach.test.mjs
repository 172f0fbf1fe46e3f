// A client that shares no code with xbeesim, the npm package xbee-api, plays a 2014 COACH on a pty.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import test from "node:test";
import { clearInterval, setInterval } from "node:timers";
import { SerialPort } from "serialport";
import xbeeApi from "xbee-api";
import { select, serve, waitUntil } from "./daemon.mjs";

const { FRAME_TYPE } = xbeeApi.constants;
const TEAM = { jersey: 7, color: "red" };

const MATCH = {
  protocol: "me218c-2014",
  nodes: [
    { name: "field", address: "0x2000", role: "field" },
    { name: "coach", address: "0x2081", role: "coach", with: TEAM, pty: true },
    { name: "player", address: "0x2181", role: "player", with: TEAM },
  ],
  script: [
    {
      on: { event: "paired", node: "coach" },
      delay: "500ms",
      do: "tag_detected",
      color: "green",
      position: 2,
    },
  ],
};

async function openRadio(t, path) {
  const port = new SerialPort({ path, baudRate: 9600 });
  const xbee = new xbeeApi.XBeeAPI({ api_mode: 1, module: "802.15.4" });
  const packets = [];
  port.on("error", () => {}); // the daemon closes the pty first
  t.after(() => port.isOpen && port.close());
  port.pipe(xbee.parser).on("data", (frame) => {
    if (frame.type === FRAME_TYPE.RX_PACKET_16) packets.push(frame);
  });
  await once(port, "open");
  return {
    send(destination16, options, data) {
      const type = FRAME_TYPE.TX_REQUEST_16;
      port.write(xbee.buildFrame({ type, id: 1, destination16, options, data: Buffer.from(data) }));
    },
    hear: (header) =>
      waitUntil(
        () => packets.find((packet) => packet.data[0] === header),
        () => `header ${header} among ${JSON.stringify(packets)}`,
      ),
  };
}

test("xbee-api pairs as a COACH, hears the FIELD, and is unpaired once it falls silent", async (t) => {
  const daemon = await serve(t, MATCH);
  const radio = await openRadio(t, daemon.port("coach"));

  radio.send("ffff", 0x04, [0x03, 0x07]);
  const response = await radio.hear(0x05);
  assert.deepEqual([response.remote16, ...response.data], ["2181", 0x05, 0x01]);

  const control = () => radio.send(response.remote16, 0x00, [0x01, 0, 0, 0, 0, 0]);
  control();
  const heartbeat = setInterval(control, 200);
  t.after(() => clearInterval(heartbeat));
  await radio.hear(0x06);
  const tag = await radio.hear(0x07);
  assert.deepEqual([tag.remote16, ...tag.data], ["2000", 0x07, 0x05]);
  clearInterval(heartbeat);

  const unpaired = await daemon.waitFor({ event: "unpaired", node: "player", peer: "coach" });
  await daemon.waitFor({ event: "unpaired", node: "coach", peer: "player" });
  const events = await daemon.stop();
  const last = select(events, { event: "rx", node: "player", message: "CTRL" }).at(-1);
  assert.equal(select(events, { event: "paired" }).length, 2);
  assert.equal(unpaired.reason, "timeout");
  assert.equal(unpaired.t_us - last.t_us, 1e6);
});
