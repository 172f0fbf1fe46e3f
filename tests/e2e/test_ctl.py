"""`xbeesim ctl` and its socket, against a running daemon."""

import json
import os
import resource
import signal
import socket
import stat
import subprocess

from daemon import PATIENCE, LiveCase, frame, wait_until
from harness import XBEESIM, main, select
from manual import examples, run_example

MATCH = {"name": "final", "protocol": "me218c-2014", "nodes": [
    {"name": "field", "address": "0x2000", "role": "field"},
    {"name": "coach", "address": "0x2081", "role": "coach", "with": {"jersey": 7, "color": "red"}},
    {"name": "player", "address": "0x2181", "role": "player",
     "with": {"jersey": 7, "color": "red"}},
    {"name": "ear", "address": "0x0001", "pty": True}]}

REGATTA = {"protocol": "me218c-2008", "nodes": [
    {"name": "admiral", "address": "0xBCFF", "role": "admiral"},
    {"name": "helm3", "address": "0xBC03", "role": "helm", "with": {"ibutton": "4A17"}},
    {"name": "craft3", "address": "0xAF03", "role": "craft", "with": {"ibutton": "4A17"}},
    {"name": "helm4", "address": "0xBC04", "role": "helm", "with": {"ibutton": "4A18"}},
    {"name": "craft4", "address": "0xAF04", "role": "craft", "with": {"ibutton": "4A18"}}]}


class CtlCase(LiveCase):
    def ctl(self, *words, status=0):
        return self.xbeesim("ctl", "--dir", "match", *words, status=status)

    def status(self):
        return json.loads(self.ctl("status", "--json").stdout)

    def start_ctl(self, *words):
        process = subprocess.Popen([XBEESIM, "ctl", "--dir", self.dir / "match", *words], text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=self.env)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def watch(self, *words):
        """Start a watcher, and return once it is known to be watching."""
        watcher = self.start_ctl("watch", *words)
        os.set_blocking(watcher.stdout.fileno(), False)
        wait_until(lambda: self.ctl("restore") and watcher.stdout.buffer.read(), lambda: "watch")
        os.set_blocking(watcher.stdout.fileno(), True)
        return watcher

    def connect(self, request=b""):
        client = socket.socket(socket.AF_UNIX)
        self.addCleanup(client.close)
        client.connect(str(self.dir / "match" / "control.sock"))
        client.settimeout(PATIENCE)
        if request:
            client.sendall(request)
        return client

    def answer(self, client):
        with client.makefile() as lines:
            return json.loads(lines.readline())


class Actions(CtlCase):
    def test_an_action_reaches_the_air_and_is_logged_before_it_is_reported(self):
        daemon = self.serve(MATCH)
        ear = self.attach(daemon, "ear")
        said = self.ctl("tag_detected", "color=green", "position=2").stdout
        self.assertEqual(said, "TAG_DETECTED: sent\n")
        self.assertTrue(select(daemon.events(), "action", do="tag_detected", position=2))
        self.assertEqual(ear.read_type(0x81)[5:], bytes.fromhex("07 05"))

    def test_words_are_logged_as_a_script_would_write_them(self):
        daemon = self.serve(MATCH)
        self.ctl("send", "node=coach", "to=0001", "hex=10", "options=0x04", "frame_id=10")
        self.ctl("send", "node=coach", "to=ear", "message=REQ_PAIR", "fields.jersey=3")
        self.ctl("cut", "nodes=coach, player")
        self.ctl("do=move", "node=ear", "position=[1.5,-2]")
        self.ctl("move", "node=ear", "position=3,4")
        raw, named, cut, far, near = select(daemon.events(), "action")
        self.assertEqual([raw[k] for k in ("to", "hex", "options", "frame_id")],
                         ["0001", "10", 4, 10])
        self.assertEqual(named["fields"], {"jersey": 3})
        self.assertEqual(cut["nodes"], ["coach", "player"])
        self.assertEqual([far["position"], near["position"]], [[1.5, -2], [3, 4]])

    def test_a_wrong_action_is_refused_with_its_cure_and_does_nothing(self):
        daemon = self.serve(MATCH)
        for words, cure in ((["tag_detectd"], 'did you mean "tag_detected"'),
                            (["tag_detected", "color=red", "position=9"], "position"),
                            (["cut", "node=plyer"], 'did you mean "player"'),
                            (["pair", "coach"], "key=value"),
                            (["cut", "node=a", "node=b"], "twice"),
                            (["cut", "nodes=[1,"], "nodes"),
                            (["pair", "at=1s"], "script"),
                            (["status", "now"], "takes nothing"),
                            (["write", "node=ear", "hex=" + "00" * 9000], "limit of 16384"),
                            (["\x1b[2J"], "\\x1B[2J")):
            self.assertIn(cure, self.ctl(*words, status=2).stderr)
        self.assertEqual(select(daemon.events(), "action"), [])

    def test_a_failed_action_exits_1(self):
        self.serve(MATCH)
        self.ctl("power_off", "node=field")
        words = "tag_detected", "color=red", "position=1"
        self.assertIn("switched off", self.ctl(*words, status=1).stdout)
        outcome = json.loads(self.ctl("--json", *words, status=1).stdout)
        self.assertEqual([outcome[k] for k in ("state", "ok", "node")], ["failed", False, "field"])

    def test_an_action_that_could_not_be_logged_is_done_and_says_so(self):
        resource.prlimit(self.serve(MATCH).process.pid, resource.RLIMIT_FSIZE, (9000, 9000))
        done = self.ctl("start_game", "comment=" + "x" * 9000, status=3)
        self.assertIn("has started", done.stdout)
        self.assertIn("not in the log", done.stderr)
        self.assertRegex(self.ctl("status").stdout, "Match: playing.*\nTHE LOG IS NOT BEING SAVED")

    def test_the_actions_on_offer_come_from_the_tables(self):
        self.serve(MATCH)
        offer = {(a["node"], a["do"]): a for a in json.loads(self.ctl("actions", "--json").stdout)}
        self.assertTrue(offer["field", "tag_detected"]["officiates"])
        self.assertIn(["red", "green"],
                      [p.get("choices") for p in offer["field", "tag_detected"]["params"]])
        self.assertLessEqual({("coach", "pair"), (None, "cut"), (None, "air")}, set(offer))
        for action in offer.values():
            for param in action["params"]:
                self.assertNotIn(param["help"], ("", param["name"]), action["do"])
        self.assertRegex(self.ctl("actions").stdout, r"coach \(node=coach\):\n +pair")

    def test_the_manual_example_runs_in_the_default_directory(self):
        daemon = self.serve(MATCH, "--dir", self.dir / "xbeesim")
        run_example(self, examples("xbeesim-ctl.1")[0])
        self.assertEqual(len(select(daemon.events(), "action", do="send")), 1)
        self.assertIsNotNone(daemon.process.poll())


class Acknowledgements(CtlCase):
    def start(self, **settings):
        daemon = self.serve({**REGATTA, "settings": settings})
        daemon.wait_for("paired", nth=4)
        return daemon

    def test_it_waits_and_says_who_never_answered(self):
        self.start(retries=2)
        self.ctl("cut", "from=admiral", "to=helm4")
        said = self.ctl("start_game", status=1).stdout
        self.assertRegex(said, r"^START_GAME: 1 of 2 helms acknowledged; no answer from helm4")
        status = self.status()
        outcome = [o for o in status["outcomes"] if o["action"] == "start_game"][0]
        self.assertEqual((outcome["acknowledged"], outcome["missing"]), (["helm3"], ["helm4"]))
        self.assertEqual(status["match"]["phase"], "playing")
        self.assertEqual([pair["team"] for pair in status["pairs"]], ["red", "blue"])

    def test_stopping_answers_whoever_still_waits(self):
        daemon = self.start(retries=1000)
        self.ctl("cut", "node=helm4")
        said = self.ctl("--timeout=1", "ping", "to=helm4", status=3).stderr
        self.assertIn("may have been done", said)
        waiter = self.start_ctl("start_game")
        daemon.wait_for("action", do="start_game")
        self.assertEqual(self.status()["outcomes"][0]["state"], "pending")
        self.ctl("stop")
        self.assertIn("stopped before", waiter.communicate(timeout=PATIENCE)[0])
        self.assertEqual(waiter.returncode, 1)


class Watching(CtlCase):
    def test_status_tells_of_nodes_ports_and_pairs_and_survives_a_crash(self):
        daemon = self.serve({**MATCH, "name": "final\x1b[2J", "settings": {"timeout": "60s"}})
        self.ctl("start_game")
        self.ctl("pair")
        daemon.wait_for("rx", node="coach", message="STATUS")
        shown = self.ctl("status").stdout
        for line in (r"final\\x1B\[2J \(me218c-2014\)", r"Match: playing, clock 0:\d\d",
                     r"player +0x2181 +player +stand-in +red +-40 dBm",
                     r"ear +pty +waiting", r"coach \+ player +paired +red"):
            self.assertRegex(shown, line)
        before = self.status()
        daemon.kill()
        self.assertIn("no daemon is running", self.ctl("status", status=3).stderr)

        self.serve(self.dir / "match.json", "--resume")
        after = self.status()
        self.assertEqual(after["pairs"][0]["since_us"], before["pairs"][0]["since_us"])
        self.assertEqual(after["match"]["phase"], "playing")
        self.assertGreaterEqual(after["match"]["clock_us"], before["match"]["clock_us"])

    def test_watchers_get_the_log_or_the_timeline_until_the_end(self):
        daemon = self.serve(MATCH)
        as_json, as_text = self.watch("--json"), self.watch()
        self.ctl("pair")
        daemon.wait_for("paired", nth=2)
        self.assertEqual(self.ctl("stop").stdout, "stopped\n")
        self.assertEqual(daemon.process.poll(), 0)
        self.assertFalse((daemon.dir / "control.sock").exists())
        lines = as_json.stdout.read()
        self.assertIn('"paired"', lines)
        self.assertTrue(daemon.log.read_text().endswith(lines))
        self.assertRegex(as_text.stdout.read(), "coach.* paired")
        self.assertEqual([as_json.wait(PATIENCE), as_text.wait(PATIENCE)], [0, 0])

    def test_a_stalled_watcher_is_dropped_and_the_radios_go_on(self):
        daemon = self.serve(MATCH)
        watcher = self.watch("--json")
        watcher.send_signal(signal.SIGSTOP)
        action = {"do": "restore", "comment": "x" * 15000}
        for _ in range(60):
            line = json.dumps({"request": "act", "action": action}).encode() + b"\n"
            self.assertTrue(self.answer(self.connect(line))["ok"])
        ear = self.attach(daemon, "ear")
        ear.write(frame("01 01 2000 00 41"))
        self.assertEqual(ear.read_type(0x89), b"\x89\x01\x00")
        watcher.send_signal(signal.SIGCONT)
        self.assertIn("falling behind", watcher.communicate(timeout=PATIENCE)[1])
        self.assertEqual(watcher.returncode, 3)

    def test_a_watcher_is_told_of_a_crash(self):
        daemon = self.serve(MATCH)
        watcher = self.watch()
        daemon.kill()
        self.assertIn("has gone", watcher.communicate(timeout=PATIENCE)[1])


class Socket(CtlCase):
    def test_it_is_private_whatever_the_umask_and_however_deep(self):
        deep = self.dir / ("d" * 120)
        self.serve("--nodes", 1, "--dir", deep, umask=0)
        self.assertEqual(stat.S_IMODE((deep / "control.sock").stat().st_mode), 0o600)
        self.assertIn("node1", self.xbeesim("ctl", "--dir", deep, "status").stdout)

    def test_another_user_is_hung_up_on_even_if_the_modes_are_loosened(self):
        if os.geteuid():
            self.skipTest("only root can be another user")
        daemon = self.serve("--nodes", 1)
        for path in self.dir, daemon.dir, daemon.dir / "control.sock":
            path.chmod(0o777)
        os.seteuid(65534)
        try:
            client = self.connect()
        finally:
            os.seteuid(0)
        with self.assertRaises(ConnectionError):
            client.sendall(b'{"request":"status"}\n')
            client.recv(1) or client.sendall(b"\n")

    def test_a_file_in_its_place_is_left_alone(self):
        notes = self.write("match/control.sock", "notes")
        said = self.xbeesim("serve", "--nodes", 1, "--dir", "match", status=3).stderr
        self.assertIn("in the way", said)
        self.assertEqual(notes.read_text(), "notes")

    def test_bad_requests_harm_nobody_else(self):
        self.serve("--nodes", 1)
        for request, cure in ((b"status\n", "request"), (b"\n", "request"), (b"[]\n", "object"),
                              (b'{"request":"act"}\n', "missing"), (b"[" * 2000 + b"\n", "request"),
                              (b'{"request":"stopp"}\n', "did you mean"), (b" " * 16385, "limit")):
            answer = self.answer(self.connect(request))
            self.assertEqual(answer["state"], "refused")
            self.assertIn(cure, answer["text"])
        self.connect(b'{"request":"status"}\n').close()
        halting = self.connect(b'{"request":')
        self.status()
        halting.sendall(b'"status"}\n')
        halting.shutdown(socket.SHUT_WR)
        self.assertEqual(self.answer(halting)["format"], 1)

    def test_watchers_and_idlers_cannot_keep_the_referee_out(self):
        self.serve("--nodes", 1)
        watchers = [self.connect(b'{"request":"watch"}\n') for _ in range(16)]
        self.assertEqual({self.answer(w)["state"] for w in watchers}, {"watching"})
        self.assertIn("watchers", self.ctl("watch", status=3).stderr)
        self.status()
        idlers = [self.connect() for _ in range(16)]
        self.assertEqual(self.answer(self.connect())["state"], "busy")
        self.assertEqual({idler.recv(1) for idler in idlers}, {b""})
        self.status()


if __name__ == "__main__":
    main()
