"""Dongles through the real libserialport, inside the rig. The far side is a fake XBee that
misbehaves, or a second xbeesim."""

import json
import signal

import harness
import rig
from daemon import frame, wait_until
from fake_xbee import FakeXBee
from harness import select

TAG = ("tag_detected", "color=green", "position=2")
TAG_DETECTED = (0xFFFF, b"\x07\x05")


class DongleCase(rig.RigCase):
    def plug_xbee(self, number=0, **saved):
        adapter = self.plug(number, "A1")
        xbee = FakeXBee(adapter.fd, **saved)
        self.addCleanup(xbee.stop)
        return adapter, xbee

    def ctl(self, daemon, *words, status=0):
        done = self.xbeesim("ctl", "--dir", daemon.dir, *words, status=status)
        return done.stdout + done.stderr

    def serve_field(self, dongle="usb:A1"):
        return self.serve("--protocol", "me218c-2014", "--dongle", dongle)


class Fake(DongleCase):
    def test_the_field_broadcasts_through_a_factory_fresh_dongle_and_leaves_it_so(self):
        adapter, xbee = self.plug_xbee()
        daemon = self.serve_field(adapter.by_id)
        self.assertEqual((xbee.now["AP"], xbee.now["MY"]), (1, 0x2000))
        self.ctl(daemon, *TAG)
        daemon.wait_for("tx_status", node="field", status=0)
        self.assertEqual(xbee.sent[-1], TAG_DETECTED)

        xbee.receive(0x2081, b"\x03\x07", options=2)
        daemon.wait_for("pair_request", node="0x2081")
        events = daemon.stop()
        self.assertEqual(select(events, "paired") + select(events, "violation"), [])
        self.assertEqual(xbee.now, xbee.saved)
        self.assertNotIn("WR", xbee.commands)

    def test_one_at_115200_in_api_2_with_stray_frames_noise_and_cut_replies(self):
        _, xbee = self.plug_xbee(AP=2, BD=7, MY=0x7E11)
        xbee.before_replies = bytes.fromhex("7E 00 02 8A 06 6F  1E 00  7E 00 05 88 01 5A 5A 00 C2")
        xbee.cut_short = {"MY", "ID"}
        daemon = self.serve({"protocol": "me218c-2014", "nodes": [
            {"name": "field", "role": "field", "dongle": "/dev/ttyUSB0", "radio": {"ID": "1234"}}]})
        self.assertIn("115200 baud in API 2", daemon.wait_for("port")["text"])
        self.assertEqual(xbee.now["ID"], 0x1234)
        daemon.stop()
        self.assertEqual(xbee.now, xbee.saved)

    def test_other_firmware_is_refused_and_left_alone(self):
        for number, (version, hardware) in enumerate([(0x8073, 0x1744), (0x21A7, 0x1944),
                                                      (0x1009, 0x4247)]):
            adapter, xbee = self.plug_xbee(number, AP=2, VR=version, HV=hardware)
            done = self.xbeesim("serve", "--protocol", "me218c-2014", "--dongle", adapter.path,
                                status=3)
            self.assertIn(f"does not run 802.15.4 firmware (VR {version:04X}", done.stderr)
            self.assertEqual(xbee.now, xbee.saved)

    def test_a_refused_setting_is_named_and_the_others_are_put_back(self):
        _, xbee = self.plug_xbee(AP=1)
        self.write("s.json", {"nodes": [{"name": "a", "dongle": "usb:A1", "radio": {"PL": "2"}}]})
        self.assertIn("refuses PL=02", self.xbeesim("serve", "s.json", status=3).stderr)
        self.assertEqual(xbee.now, xbee.saved)

    def test_settings_are_set_again_after_a_reset(self):
        _, xbee = self.plug_xbee(AP=1)
        daemon = self.serve_field()
        xbee.reset()
        daemon.wait_for("port", 2, state="connected")
        self.assertEqual(xbee.now["MY"], 0x2000)

    def test_a_command_fails_while_it_is_unplugged_and_is_not_sent_on_its_return(self):
        adapter, xbee = self.plug_xbee(AP=1)
        daemon = self.serve_field()
        xbee.withholds_status = True
        self.ctl(daemon, "send", "node=field", "to=0x0002", "hex=41")
        wait_until(lambda: xbee.sent, lambda: "the packet")
        xbee.say(bytes.fromhex("7E 00 06 81 00"))
        xbee.stop()
        adapter.unplug()
        daemon.wait_for("port", state="disconnected")
        daemon.wait_for("tx_status", status=2)
        self.assertIn("dongle", self.ctl(daemon, *TAG, status=1))

        _, xbee = self.plug_xbee(1, AP=1)
        daemon.wait_for("port", 2, state="connected")
        self.ctl(daemon, "tag_detected", "color=red", "position=0")
        daemon.wait_for("tx_status", status=0)
        self.assertEqual(xbee.sent, [(0xFFFF, b"\x07\x00")])
        daemon.stop()

    def test_a_boards_traffic_is_logged_and_judged_on_its_way_through(self):
        _, xbee = self.plug_xbee(AP=1)
        board = self.plug(1, "B2")
        daemon = self.serve({"protocol": "me218c-2014", "nodes": [
            {"name": "coach", "role": "coach", "with": {"jersey": 7, "color": "red"},
             "serial": "usb:B2", "dongle": "usb:A1"}]})
        xbee.on_air = lambda destination, data: xbee.receive(0x2181, b"\x05\x01")
        board.write(frame("01 01 FFFF 04 03 07"))
        self.assertEqual(board.read_frame().hex(), "890100")
        self.assertEqual(board.read_frame().hex(), "81218128000501")
        xbee.on_air = lambda destination, data: None
        board.write(frame("01 01 2181 00 01 00 00 00 00 00"))
        daemon.wait_for("paired", node="coach", peer="0x2181")
        board.write(frame("01 01 2181 00 01 00"))
        daemon.wait_for("violation", node="coach")

        board.unplug()
        daemon.wait_for("port", kind="serial", state="host_disconnected")
        self.ctl(daemon, "send", "node=coach", "to=0x0002", "hex=41")


class SecondXbeesim(DongleCase):
    def test_the_admiral_runs_a_game_through_a_factory_fresh_dongle_and_survives_a_crash(self):
        pond = self.serve({"protocol": "me218c-2008", "nodes": [
            {"name": "xbee", "address": "0x0000", "pty": True, "radio": {"AP": "0"}},
            {"name": "helm", "address": "0xBC03", "role": "helm", "with": {"ibutton": "0x4A17"}},
            {"name": "craft", "address": "0xAF03", "role": "craft", "with": {"ibutton": "0x4A17"}},
        ]}, name="pond")
        pond.wait_for("paired", 2)
        desk = self.serve("--protocol", "me218c-2008", "--dongle", pond.port("xbee"))
        self.assertIn("transparent", desk.wait_for("port", state="connected")["text"])
        self.ctl(desk, "ping", "to=0xBC03")
        self.assertTrue(desk.wait_for("paired", node="0xBC03", peer="0xAF03")["evidence"])
        self.assertIn("1 of 1", self.ctl(desk, "start_game"))
        self.ctl(desk, "blue_goal")
        before = json.loads(self.ctl(desk, "status", "--json"))
        desk.stop(signal.SIGKILL, -signal.SIGKILL)
        heard = len(select(pond.events(), "rx", node="helm", message="START_GAME"))

        desk = self.serve("--resume")
        after = json.loads(self.ctl(desk, "status", "--json"))
        self.assertEqual((after["match"]["phase"], after["match"]["goal"]), ("playing", "blue"))
        self.assertGreater(after["match"]["clock_us"], before["match"]["clock_us"])
        self.assertEqual([sorted(pair["nodes"]) for pair in after["pairs"]], [["0xAF03", "0xBC03"]])
        self.assertIn("1 of 1", self.ctl(desk, "end_game"))
        self.assertEqual(select(desk.stop(), "violation"), [])
        self.assertEqual(len(select(pond.events(), "rx", node="helm", message="START_GAME")), heard)


if __name__ == "__main__":
    rig.enter()
    harness.main()
