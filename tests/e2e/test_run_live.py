"""`run` in real time: programs on ports, waiting for clients, and prompts for a person."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import harness
from daemon import PATIENCE, LiveCase, Port, frame, free_tcp_port, wait_until
from harness import read_log, select

SEND_A = frame("01 01 0002 00 41")
REQUEST_PAIRING = frame("01 01 FFFF 04 03 07")
TEAM = {"jersey": 7, "color": "red"}


def firmware(code):
    return [sys.executable, "-c", "import os, socket, sys, time\n" + code, "{port}"]


def with_program(code, duration="300ms", port=None, **more):
    return {"duration": duration, **more,
            "nodes": [{"name": "fw", **(port or {"pty": True}), "command": firmware(code)},
                      {"name": "other"}]}


def coach_on_pty(*script, duration):
    return {"protocol": "me218c-2014", "duration": duration, "script": script,
            "nodes": [{"name": "coach", "role": "coach", "with": TEAM, "pty": True},
                      {"name": "player", "role": "player", "with": TEAM}]}


class Programs(LiveCase):
    def test_the_clock_starts_once_the_program_has_opened_its_port(self):
        events = self.play(with_program(
            "open('pid', 'w').write(str(os.getpid()))\ntime.sleep(0.6)\n"
            f"os.write(os.open(sys.argv[1], os.O_RDWR), {SEND_A})\ntime.sleep(99)",
            "500ms", expect=[{"event": "rx", "node": "other", "hex": "41"}]))
        self.assertEqual(events[-1]["t_us"], 500_000)
        self.assertFalse(Path("/proc", (self.dir / "pid").read_text()).exists())

    def test_a_program_on_tcp_is_given_the_ports_number(self):
        self.play(with_program(
            f"socket.create_connection(('127.0.0.1', int(sys.argv[1]))).sendall({SEND_A})",
            "500ms", {"tcp": free_tcp_port()}, expect=[{"event": "rx", "hex": "41"}]))

    def test_a_crash_fails_the_run_with_what_it_printed(self):
        events = self.play(with_program(
            f"fd = os.open(sys.argv[1], os.O_RDWR)\nos.write(fd, {SEND_A})\nos.read(fd, 1)\n"
            "os.write(2, b'stack smashed\\n')\nos._exit(7)", "1s"), status=1)
        [crash] = select(events, "violation", node="fw", rule="firmware_crash")
        self.assertRegex(crash["text"], "(?s)status 7.*stack smashed")

    def test_a_program_that_never_opens_its_port_is_an_error(self):
        self.write("s.json", with_program("sys.exit('no such device')"))
        self.assertRegex(self.xbeesim("run", "s.json", status=3).stderr,
                         "(?s)fw: its program never opened its port.*no such device")

    def test_a_power_cycle_starts_the_program_again(self):
        self.write("fw.sh", 'echo boot >> boots\nexec 3<>"$1"\nexec sleep 99\n')
        scenario = with_program("", "1s", script=[
            {"on": {"event": "port", "state": "connected"}, "times": 1,
             "do": "power_off", "node": "fw", "for": "50ms"}])
        scenario["nodes"][0]["command"] = ["sh", "fw.sh", "{port}"]
        self.assertEqual(select(self.play(scenario), "violation"), [])
        self.assertEqual((self.dir / "boots").read_text(), "boot\nboot\n")


class People(LiveCase):
    def start(self, scenario, **streams):
        self.write("s.json", scenario)
        streams = {"stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE, **streams}
        process = subprocess.Popen(
            [harness.XBEESIM, "run", "s.json", "--dir", "d", "--log", "log.jsonl"], cwd=self.dir,
            env=self.env, stdout=subprocess.DEVNULL, text=True, **streams)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        wait_until((self.dir / "d/coach").exists, lambda: "the pty")
        return process

    def test_it_waits_for_a_client_and_counts_down_to_each_press(self):
        process = self.start(coach_on_pty(
            {"at": "1s", "do": "tag_out", "position": 2},
            {"at": "1.05s", "do": "power_off", "node": "coach", "for": "10ms"}, duration="1.1s"))
        self.assertEqual(process.stderr.readline(),
                         "coach: waiting for a program to open d/coach\n")
        self.open(self.dir / "d/coach")
        self.assertEqual(process.stderr.read().splitlines(), [
            '... coach: get ready to do "tag_out position=2" in 1 s',
            '>>> coach: do "tag_out position=2" now',
            ">>> coach: switch it off now",
            ">>> coach: switch it on now"])
        self.assertEqual(process.wait(), 0)

    def test_on_a_terminal_the_clock_waits_for_enter_or_the_first_byte(self):
        master, slave = os.openpty()
        terminal = Port(master)
        self.addCleanup(terminal.close)
        process = self.start(coach_on_pty({"at": "10ms", "do": "reset"},
                                          {"at": "20ms", "do": "pair"}, duration="200ms"),
                             stdin=slave, stderr=slave)
        os.close(slave)
        coach = self.open(self.dir / "d/coach")
        for prompt, port, reply in [(b'"reset" now', terminal, b"\n"),
                                    (b'"pair" now', coach, REQUEST_PAIRING)]:
            shown = b""
            while prompt not in shown or not shown.endswith(b"Enter\r\n"):
                shown += terminal.read(1)
            time.sleep(0.3)  # not a wait: the person is slower than the whole scenario
            port.write(reply)
        process.wait(PATIENCE)
        [request] = select(read_log(self.dir / "log.jsonl"), "tx", message="REQ_PAIR")
        self.assertAlmostEqual(request["t_us"], 20_000 + len(REQUEST_PAIRING) * 1e7 / 9600, delta=2)

    def test_unattended_it_starts_without_a_client_that_never_comes(self):
        process = self.start(coach_on_pty(duration="10ms"))
        self.assertEqual(process.wait(PATIENCE), 0)
        self.assertIn("coach: nothing has opened its port; starting", process.stderr.read())

    def test_a_signal_gives_no_verdict_and_leaves_nothing_behind(self):
        process = self.start(coach_on_pty(duration="60s"))
        process.send_signal(signal.SIGINT)
        self.assertIn("no verdict", process.stderr.read())
        self.assertEqual(process.wait(), 3)
        self.assertEqual(os.listdir(self.dir / "d"), [])


if __name__ == "__main__":
    harness.main()
