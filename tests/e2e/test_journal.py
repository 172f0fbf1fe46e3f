"""The log and the capture of `serve`: crashes, resuming and a full disk."""

import json
import resource
import signal
import subprocess

import harness
from daemon import LiveCase, frame, wait_until
from harness import select

TEAM = {"jersey": 7, "color": "red"}
MATCH = {
    "protocol": "me218c-2014",
    "nodes": [{"name": "field", "role": "field"}, {"name": "coach", "role": "coach", "with": TEAM},
              {"name": "player", "role": "player", "with": TEAM}],
    "script": [{"at": "100ms", "do": "pair"}, {"at": "150ms", "do": "start_game"}],
}


def since_resuming(events):
    return events[events.index(select(events, "start", resumed=True)[-1]):]


class Journal(LiveCase):
    def test_after_a_crash_a_pair_goes_on_and_no_command_is_repeated(self):
        daemon = self.serve(MATCH, "--resume")
        daemon.wait_for("rx", 2, message="CTRL")
        before = daemon.stop(signal.SIGKILL, -signal.SIGKILL)
        with open(daemon.log, "a", encoding="ascii") as log:
            log.write('{"t_us":99999999,"event":"unpai')

        daemon = self.serve(MATCH, "--resume")
        daemon.wait_for("rx", len(select(before, "rx", message="STATUS")) + 2, message="STATUS")
        events = daemon.stop()
        self.assertEqual(events[:len(before)], before)
        self.assertEqual([e["t_us"] for e in events], sorted(e["t_us"] for e in events))
        after = since_resuming(events)
        self.assertTrue(select(after, "tx", message="CTRL"))
        self.assertEqual([e for e in after if e["event"] in (
            "action", "pair_request", "paired", "unpaired", "violation")], [])

    def test_the_log_alone_is_enough_and_later_steps_are_still_played(self):
        self.write("match.jsonl", (
            '{"t_us":0,"event":"start","format":1,"seed":9,"scenario":{"nodes":[{"name":"a"}],'
            '"script":[{"at":"1s","do":"send","node":"a","to":"broadcast","hex":"01"},'
            '{"at":"60.05s","do":"send","node":"a","to":"broadcast","hex":"02"}]}}\n'
            '{"t_us":60000000,"event":"state","state":"phase","value":"playing"}\n'))
        daemon = self.serve("--resume")
        self.assertEqual(daemon.wait_for("tx")["hex"], "02")
        self.assertEqual(daemon.wait_for("start", resumed=True)["seed"], 9)

    def test_a_log_is_not_overwritten_nor_resumed_as_another_match(self):
        daemon = self.serve("--nodes", 2)
        daemon.stop()
        kept = daemon.log.read_bytes()
        self.write("other.json", MATCH)
        for words, status, cure in [(("--nodes", 2), 3, "add --resume"),
                                    (("--nodes", 3, "--resume"), 2, "other nodes"),
                                    (("other.json", "--resume"), 2, "not of me218c-2014")]:
            done = self.xbeesim("serve", "--log", daemon.log, *words, status=status)
            self.assertIn(cure, done.stderr)
        self.assertEqual(daemon.log.read_bytes(), kept)
        self.assertIn("holds no match",
                      self.xbeesim("serve", "--log", "new", "--resume", status=2).stderr)
        self.assertFalse((self.dir / "new").exists())

    def test_a_match_is_not_resumed_under_an_edited_description(self):
        description = json.loads((harness.SOURCE / "protocols/me218c-2016.json").read_text())
        words = ("--nodes", 1, "--protocol", self.write("mine.json", description), "--resume")
        for _ in range(2):
            self.serve(*words).stop()
        self.write("mine.json", {**description, "title": "Edited"})
        done = self.xbeesim("serve", "--log", "match.jsonl", *words, status=2)
        self.assertIn("another description", done.stderr)
        self.serve("--resume").stop()

    def test_a_capture_grows_as_it_goes_and_is_added_to_on_resuming(self):
        self.need("tshark")
        capture = self.write("air.pcap", "an older capture")
        for data in ("41", "42"):
            daemon = self.serve("--nodes", 2, "--resume", "--pcap", capture)
            size = max(capture.stat().st_size, 24)
            self.open(daemon.port("node1")).write(frame("01 01 0002 00" + data))
            daemon.wait_for("rx", hex=data)
            wait_until(lambda: capture.stat().st_size > size, lambda: "the capture to grow")
            self.xbeesim("serve", "--nodes", 1, "--pcap", capture, status=3)
            daemon.stop()
            with open(capture, "ab") as torn:
                torn.write(b"\x01\x02\x03" * (data == "41"))
        shown = subprocess.run(["tshark", "-r", capture, "-T", "fields", "-e", "wpan.frame_type",
                                "-e", "wpan.fcs_ok"], capture_output=True, text=True, check=True)
        self.assertEqual(shown.stdout.split(), ["0x0001", "1", "0x0002", "1"] * 2)

    def test_a_capture_that_cannot_be_written_is_an_error_at_the_end(self):
        daemon = self.serve("--nodes", 1, "--pcap", "/dev/full")
        daemon.stop(status=3)
        self.assertIn("the capture is not complete", daemon.output())

    def test_a_full_disk_is_reported_and_the_match_goes_on(self):
        daemon = self.serve("--nodes", 1, "--log", "/dev/full")
        port = self.open(daemon.port("node1"))
        port.write(frame("01 01 FFFF 00 41"))
        self.assertEqual(port.read_frame().hex(), "890100")
        done = self.xbeesim("ctl", "--dir", daemon.dir, "jam", "for=1ms", status=None)
        self.assertIn("No space left", done.stdout + done.stderr)
        daemon.stop(status=3)
        self.assertRegex(daemon.output(), "(?s)the match goes on.*the log is not complete")

    def test_nothing_is_lost_once_the_disk_has_room_again(self):
        daemon = self.serve("--nodes", 1)
        port = self.attach(daemon, "node1")
        unlimited = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE,
                         (daemon.log.stat().st_size + 20, unlimited[1]))
        port.write(frame("01 01 FFFF 00 41"))
        port.read_frame()
        self.xbeesim("ctl", "--dir", daemon.dir, "status", status=None)  # it waits for the disk
        self.assertEqual(select(daemon.events(), "tx"), [])
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, unlimited)
        daemon.wait_for("state", state="log", value="ok")
        events = daemon.stop()
        self.assertEqual(len(select(events, "tx") + select(events, "state", value="failing")), 2)


if __name__ == "__main__":
    harness.main()
