"""`xbeesim replay`, on the logs of real daemons."""

import json
import os

from daemon import LiveCase, frame
from fake_xbee import FakeXBee
from harness import SOURCE, main, read_log, select
from manual import examples, run_example

COACH = {"name": "coach", "address": "0x2081", "role": "coach",
         "with": {"jersey": 7, "color": "red"}}
PLAYER = {"name": "player", "address": "0x2181", "role": "player",
          "with": {"jersey": 7, "color": "red"}}
BENCH = {"protocol": "me218c-2014", "nodes": [COACH, {**PLAYER, "pty": True}]}


def faults(events):
    return {(e["node"], e["rule"]) for e in select(events, "violation")}


def packets(events, event, node):
    return [(e["t_us"], e["peer"], e["hex"]) for e in select(events, event, node=node)]


class Replay(LiveCase):
    def ctl(self, *words):
        self.xbeesim("ctl", "--dir", "match", *words)

    def repeat(self, *words, log="match.jsonl", fails=True):
        """Replay a log and run the result. Returns what was said, the scenario and its events."""
        said = self.xbeesim("replay", log, "--out", "again.json", *words).stdout
        self.xbeesim("run", "again.json", "--log", "again.jsonl", status=int(fails))
        self.assertIn("It fails" if fails else "It passes", said)
        self.assertNotIn("is new", said)
        scenario = json.loads((self.dir / "again.json").read_text())
        return said, scenario, read_log(self.dir / "again.jsonl")

    def assert_same_packets(self, live, again, event, node, within_us=1):
        live, again = packets(live, event, node), packets(again, event, node)
        self.assertTrue(live)
        self.assertEqual([x[1:] for x in again], [x[1:] for x in live])
        for a, b in zip(live, again):
            self.assertAlmostEqual(a[0], b[0], delta=within_us)

    def test_a_late_timeout_repeats_with_the_losses_that_led_to_it(self):
        daemon = self.serve({**BENCH, "seed": 5, "settings": {"timeout": "600ms"}})
        port = self.attach(daemon, "player")
        self.ctl("pair", "node=coach")
        port.read_type(0x81)
        port.write(frame("01 01 2081 00 05 01"))
        port.read_type(0x81)
        self.ctl("air", "packet_loss=0.5", "from=player", "to=coach")
        self.ctl("cut", "from=coach", "to=player", "for=60s")
        while ("player", "late_timeout") not in faults(daemon.events()):
            port.write(frame("01 01 2081 00 06 87"))
            port.read_type(0x89)
        live = daemon.stop()

        said, scenario, again = self.repeat()
        self.assertRegex(said, r"repeats: +violation late_timeout by player")
        self.assertEqual(faults(again), faults(live))
        self.assertEqual(scenario["nodes"][1],
                         {"name": "player", "address": "0x2181", "role": "player", "puppet": True})
        self.assertTrue(select(live, "drop", reason="packet_loss"))
        for event, node in ("tx", "player"), ("tx", "coach"), ("rx", "coach"), ("drop", "coach"):
            self.assert_same_packets(live, again, event, node)

        (self.dir / "match.jsonl").rename(self.dir / "bench.jsonl")
        said = run_example(self, examples("xbeesim-replay.1")[0], check=False)
        self.assertRegex(said, "xbeesim run again.json\n(?s:.*)late_timeout")
        paired_us = select(live, "paired")[0]["t_us"]
        self.repeat(f"--until={paired_us}us", log="bench.jsonl", fails=False)

    def test_bad_frames_and_settings_of_the_radio_repeat(self):
        daemon = self.serve("--nodes", 2)
        port = self.attach(daemon, "node1")
        bad_checksum = frame("01 01 0002 00 41")[:-1] + b"\0"
        too_long = "01 03 0002 00" + "43" * 101
        for data, answer in (
                (frame("08 01 4D59 0077"), 0x88),
                (bad_checksum + frame("10 01") + frame("01 02 0002 00 42"), 0x89),
                (b"\x7e\x00" + frame(too_long) + frame("01 04 0002 01 44"), 0x89),
                (frame("00 05 0013A20040000002 00 45"), 0x89),
                (frame("08 06 4348 0D"), 0x88), (frame("01 07 0002 00 46"), 0x89)):
            port.write(data)
            port.read_type(answer)
        live = daemon.stop()

        _, scenario, again = self.repeat(fails=False)
        self.assertEqual(scenario["nodes"][0]["address"], "0x0077")
        self.assertIn("0x0013A20040000002", [step.get("to") for step in scenario["script"]])
        for event, key in (("bad_frame", "reason"), ("tx", "hex"), ("tx", "options"),
                           ("tx_status", "status")):
            self.assertEqual([e[key] for e in select(again, event)],
                             [e[key] for e in select(live, event)])
        self.assertEqual(select(again, "tx_status")[-1]["status"], 1)

    def replay_as_firmware(self, scenario):
        """Play it, and replay its log as if its first node had been on a pty."""
        start, *live = self.play(scenario, status=None)
        start["scenario"]["nodes"][0]["pty"] = True
        self.write("log.jsonl", "".join(json.dumps(e) + "\n" for e in [start, *live]))
        self.xbeesim("replay", "log.jsonl", "--out", "again.json")
        return live, self.play(json.loads((self.dir / "again.json").read_text()), status=None)

    def test_a_transparent_host_sends_the_same_packets_and_fragments(self):
        for roles in ("base", "mobile"), ("mobile", "base"):
            nodes = [{"name": role, "role": role} for role in roles]
            nodes[roles.index("base")]["with"] = {"defect": "truncates"}
            live, again = self.replay_as_firmware(
                {"protocol": "secon-2013", "duration": "7s", "nodes": nodes})
            self.assert_same_packets(live, again, "tx", roles[0])
            # As a puppet the base only draws a warning, and the run must fail on that.
            self.assertEqual({(e["node"], e["rule"]) for e in again if "rule" in e}, faults(live))
            self.assertFalse(again[-1]["passed"])

    def test_a_frame_restarted_half_way_swallows_the_same_frames(self):
        live, again = self.replay_as_firmware(
            {**BENCH, "duration": "8s", "script": [{"at": "0.5s", "do": "pair"}],
             "nodes": [{**COACH, "with": {"jersey": 7, "defect": "restarts_frame"}}, PLAYER]})
        self.assertTrue(select(live, "bad_frame"))
        self.assertEqual([e["hex"] for e in select(again, "bad_frame")],
                         [e["hex"] for e in select(live, "bad_frame")])
        self.assert_same_packets(live, again, "tx", "coach")

    def test_strangers_of_a_dongle_become_nodes(self):
        master, slave = os.openpty()
        self.addCleanup(os.close, master)
        self.addCleanup(os.close, slave)
        xbee = FakeXBee(master, AP=1)
        self.addCleanup(xbee.stop)
        daemon = self.serve({"protocol": "me218c-2014",
                             "nodes": [{**PLAYER, "dongle": os.ttyname(slave)}],
                             "script": [{"at": "100ms", "do": "restore"}]})
        daemon.wait_for("action")
        xbee.receive(0x2081, b"\x03\x07", options=6)
        xbee.receive(0x2082, b"\x03\x02", options=6)
        daemon.wait_for("tx_status")
        xbee.withholds_status = True
        xbee.receive(0x2081, b"\x01\x00\x00")
        daemon.wait_for("tx", nth=len(xbee.sent) + 1)
        xbee.say_frame(b"\x89\x01\x01")
        daemon.wait_for("tx_status", status=1)
        live = daemon.stop()

        _, scenario, again = self.repeat()
        self.assertEqual([(n["name"], n.get("role"), n.get("dongle")) for n in scenario["nodes"]],
                         [("player", "player", None), ("0x2081", "coach", None),
                          ("0x2082", None, None)])
        self.assertEqual(faults(e for e in again if not e.get("expected")), {("0x2081", "length")})
        self.assert_same_packets(live, again, "rx", "player", within_us=30000)
        self.assertTrue(select(again, "drop", node="0x2081", reason="scripted"))

    def test_where_the_seed_will_not_do_the_script_loses_the_same_packets(self):
        def replay_with(**changes):
            start, *rest = live
            changes["air"] = {"packet_loss": 0.01}
            start = {**start, "scenario": {**start["scenario"], **changes}}
            self.write("other.jsonl", "".join(json.dumps(e) + "\n" for e in [start, *rest]))
            return self.repeat(log="other.jsonl", fails=False)

        def turns(events):
            return [(e["event"], e["node"]) for e in events if e["event"].endswith("paired")]

        live = self.play({"protocol": "me218c-2014", "duration": "30s", "nodes": [COACH, PLAYER],
                          "air": {"packet_loss": 0.45},
                          "script": [{"at": "1s", "every": "2s", "do": "pair"}]})
        self.assertTrue(select(live, "unpaired"))
        said, scenario, again = replay_with()
        self.assertIn("lose what the air lost.", said)
        self.assertEqual(scenario["air"], {"packet_loss": 0})
        self.assertEqual(turns(again), turns(live))

        said, _, again = replay_with(nodes=[{**COACH, "with": {"jersey": 3}}, PLAYER])
        self.assertIn("send for the stand-ins", said)
        self.assert_same_packets(live, again, "tx", "player")

    def test_a_description_goes_with_the_scenario(self):
        ours = self.write("ours.json", (SOURCE / "protocols" / "me218c-2026.json").read_text())
        self.play({"protocol": "ours.json", "duration": "2s",
                   "script": [{"at": "1s", "do": "pair"}],
                   "nodes": [{"name": role, "role": role} for role in ("controller", "boat")]})
        ours.unlink()
        (self.dir / "kept").mkdir()
        self.xbeesim("replay", "log.jsonl", "--out", "kept/again.json")
        self.assertIn("paired", self.xbeesim("run", "kept/again.json").stdout)

    def test_a_fault_that_does_not_repeat_is_owned_up_to(self):
        live = self.play({**BENCH, "nodes": [COACH], "duration": "1s"})
        crash = {"t_us": 9, "event": "violation", "node": "coach", "rule": "crash", "text": "x"}
        self.write("crash.jsonl", json.dumps(live[0]) + "\n" + json.dumps(crash) + '\n{"t_us":1')
        done = self.xbeesim("replay", "crash.jsonl", "--out", "-", status=1)
        self.assertIn("does not repeat: violation crash by coach", done.stderr)
        self.assertEqual(json.loads(done.stdout)["duration"], "0.009ms")

    def test_wrong_use_loses_nothing(self):
        self.play({"nodes": [{"name": "a"}], "duration": "1s"})
        log = (self.dir / "log.jsonl").read_text()
        for words, cure, status in ((["log.jsonl"], "--out", 2),
                                    (["log.jsonl", "-o", "./log.jsonl"], "the log itself", 2),
                                    (["scenario.json", "-o", "x.json"], "not a log", 2),
                                    (["log.jsonl", "-o", "x.json", "--until=5"], "--until", 2),
                                    (["log.jsonl", "-o", "no/x.json"], "cannot write", 3)):
            self.assertIn(cure, self.xbeesim("replay", *words, status=status).stderr)
        self.assertEqual((self.dir / "log.jsonl").read_text(), log)
        self.assertFalse((self.dir / "x.json").exists())


if __name__ == "__main__":
    main()
