"""Firmware in lockstep: its clock, its UART, its actions, and its crashes and hangs."""

import json
import os
import select as polling
import signal
import subprocess
import time

from firmware import DRIVE, TUG, manual_example
from harness import BUILD, SOURCE, XBEESIM, Case, main, read_log, select

PROBE = str(BUILD / "tests/exec/probe")
BYTE_US = 1e6 / 960


def network(command, script=(), duration="1s"):
    command = [PROBE, command] if isinstance(command, str) else command
    return {"duration": duration, "script": list(script),
            "nodes": [{"name": "fw", "address": "0x0001", "exec": command},
                      {"name": "peer", "address": "0x0002"}]}


def pilot(mode, script=()):
    return {"protocol": "me218c-2022", "duration": "400ms", "script": list(script),
            "nodes": [{"name": "fw", "address": "0x2142", "role": "pilot", "with": {"tug": "boat"},
                       "exec": [PROBE, mode]},
                      {"name": "boat", "address": "0x2169"}]}


def send(at, data):
    return {"at": at, "do": "send", "node": "peer", "to": "fw", "hex": data}


def notes(events):
    return select(events, "state", state="note")


def words(events):
    return [note["value"] for note in notes(events)]


class Lockstep(Case):
    def test_bytes_arrive_one_by_one_and_the_last_with_the_rx_event(self):
        events = self.play(network("listen", [send("100ms", "7E11")]))
        # 81+00+02+28+00+7E+11 = 13A, and FF-3A = C5.
        self.assertEqual(words(events), [f"byte {b}" for b in
                                         "7E 00 07 81 00 02 28 00 7E 11 C5".split()])
        [rx] = select(events, "rx", node="fw")
        for index, note in enumerate(reversed(notes(events))):
            self.assertAlmostEqual(note["t_us"], rx["t_us"] - index * BYTE_US, delta=2)

    def test_a_write_crosses_at_the_baud_rate_from_when_it_was_made(self):
        events = self.play(network("send"))
        [note], [tx] = notes(events), select(events, "tx")
        self.assertTrue(100000 <= note["t_us"] <= 105000)
        self.assertAlmostEqual(tx["t_us"], note["t_us"] + 11 * BYTE_US, delta=1)
        self.assertEqual(select(events, "rx", node="peer")[0]["hex"], "6869")

    def test_ticks_are_exact_and_unread_bytes_wait(self):
        events = self.play(network("tick", [send("300ms", "01")], "1.1s"))
        self.assertEqual(words(events), ["250000 0", "500000 10", "750000 10", "1000000 10"])
        first = notes(events)[0]["t_us"]
        self.assertEqual([n["t_us"] - first for n in notes(events)], [0, 250000, 500000, 750000])

    def test_polling_the_clock_moves_it(self):
        self.assertEqual(words(self.play(network("poll"))), ["30000"])

    def test_actions_arrive_at_their_time_with_only_the_values_given(self):
        events = self.play(pilot("listen", [
            {"at": "0s", "do": "pair"}, {"at": "200ms", "do": "set", "x": -5},
            {"at": "200ms", "do": "refuel"}]), status=None)
        self.assertEqual(words(events), ["action pair x=none yaw=none", "action set x=-5 yaw=none",
                                         "action refuel x=none yaw=none"])
        self.assertEqual(notes(events)[2]["t_us"], 200000)

    def test_each_power_on_starts_afresh_and_knows_its_node(self):
        cycle = {"at": "100ms", "do": "power_off", "node": "fw", "for": "100ms"}
        events = self.play(pilot("introduce", [cycle]), status=None)
        first, seed, second, other_seed = words(events)
        self.assertEqual([first, second], ["fw 2142 0x2169 none 0"] * 2)
        self.assertNotEqual(seed, other_seed)
        self.assertTrue(200000 <= notes(events)[2]["t_us"] <= 205000)

    def test_power_off_loses_what_was_half_written(self):
        events = self.play(network("send", [{"at": "108ms", "do": "power_off", "node": "fw"}]))
        self.assertEqual((words(events), select(events, "tx")), (["writing"], []))

    def test_a_wrong_baud_rate_garbles(self):
        events = self.play(network("too_fast"))
        self.assertEqual(select(events, "tx"), [])
        self.assertIn("115200", select(events, "warning", node="fw")[0]["text"])

    def test_printing_changes_nothing_and_is_shown_on_request(self):
        self.assertEqual(self.play(network("chatter"))[1:], self.play(network("send"))[1:])
        self.write("s.json", network("chatter"))
        self.assertNotIn("line 19999", self.xbeesim("run", "s.json").stderr)
        self.env["XBEESIM_SHOW_OUTPUT"] = "1"
        self.assertIn("fw| sleep 0 never \\x1B[31m line 19999\n",
                      self.xbeesim("run", "s.json").stderr)

    def test_the_example_pairs_and_burns_fuel_alike_each_time(self):
        for name in "a", "b":
            self.xbeesim("run", DRIVE, "--as", f"tug=exec:{TUG}", "--strict", "--log", name)
        self.assertEqual((self.dir / "a").read_bytes(), (self.dir / "b").read_bytes())
        events = read_log(self.dir / "a")
        self.assertEqual(words(events), ["motors 100 100"])
        # 100/127 of 25.5 a second, for a little under 3.5 s.
        self.assertIn(int(select(events, "tx", node="tug")[-1]["hex"][2:4], 16), range(184, 196))

    def test_running_ahead_changes_nothing(self):
        scenario = pilot("listen_busily", [
            {"at": "0s", "every": "77ms", "do": "pair", "node": "fw"},
            {"at": "0s", "every": "49ms", "do": "send", "node": "boat", "to": "fw", "hex": "01"},
            {"at": "1s", "do": "power_off", "node": "tug", "for": "10ms"}])
        scenario["duration"] = "2s"
        scenario["nodes"] += [
            {"name": "pilot", "address": "0x2143", "role": "pilot", "with": {"tug": "tug"}},
            {"name": "tug", "address": "0x216A", "role": "tug", "exec": [str(TUG)]}]
        ahead = self.play(scenario, status=None)
        # A trigger, though it never fires, keeps its node from running past any other event.
        scenario["script"] += [{"on": {"event": "port"}, "do": "power_off", "node": node}
                               for node in ("fw", "tug")]
        in_step = self.play(scenario, status=None)
        self.assertGreater(len(notes(ahead)), 400)
        self.assertEqual(*(sorted(json.dumps(event) for event in log[1:])
                           for log in (ahead, in_step)))

    def test_in_real_time_ticks_are_still_exact(self):
        scenario = network("tick", duration="300ms")
        scenario["nodes"].append({"name": "port", "address": "0x0003", "pty": True,
                                  "command": ["sh", "-c", "exec sleep 60 <{port}"]})
        self.assertEqual(words(self.play(scenario)), ["250000 0"])

    def test_run_by_hand_it_says_how_to_run_it(self):
        done = subprocess.run([TUG], capture_output=True, text=True, timeout=60)
        self.assertEqual(done.returncode, 2)
        self.assertIn("--as ROLE=exec:", done.stderr)


class Failures(Case):
    def failure(self, command, rule, script=()):
        events = self.play(network(command, script), status=1)
        [violation] = select(events, "violation")
        self.assertEqual((violation["node"], violation["rule"]), ("fw", rule))
        return violation

    def test_a_crash_is_timed_and_comes_with_its_output(self):
        violation = self.failure("crash", "firmware_crash")
        self.assertTrue(123000 <= violation["t_us"] <= 128000)
        self.assertIn("SIGSEGV", violation["text"])
        self.assertIn("\non stdout, with no newline; on stderr \\x1B[2J", violation["text"])
        shown = self.xbeesim("run", "scenario.json", status=1).stdout
        self.assertIn("on stderr", shown)
        self.assertNotIn("\033", shown)

    def test_a_crashed_node_comes_back_at_power_on_and_others_carry_on(self):
        events = self.play(network("crash", [
            send("200ms", "01"), {"at": "300ms", "do": "power_off", "node": "fw", "for": "1ms"},
            {"on": {"event": "state", "state": "modem"}, "do": "send", "node": "peer", "to": "fw",
             "hex": "02"}]), status=1)
        self.assertEqual(select(events, "tx", node="peer")[0]["hex"], "01")
        count = len(select(events, "violation")) + len(select(events, "repeats"))
        self.assertEqual(count, 2)

    def test_an_exit_before_the_first_call_says_so(self):
        self.assertEqual(self.failure("nonsense", "firmware_crash")["text"],
                         "the firmware exited with status 64 before its first call to the xbeesim "
                         "library; its last output was:\nno such mode")

    def test_a_program_with_a_missing_interpreter(self):
        self.write("fw", "#!/no/such/shell\n").chmod(0o755)
        self.assertIn("cannot run", self.failure(["./fw"], "firmware_crash")["text"])

    def test_hangs(self):
        self.env["XBEESIM_HANG_MS"] = "150"
        self.assertIn("about to spin", self.failure("spin", "firmware_hang")["text"])
        self.assertIn("stopped answering", self.failure("block", "firmware_hang")["text"])
        self.assertLess(len(self.failure("flood", "firmware_hang")["text"]), 7000)

    def test_breaking_the_lockstep(self):
        for lines, complaint in [
                ("sleep 0 1", "must say hello first"),
                ("hello 1;hello 1", "must say hello first"),
                ("hello 1;write 7", 'malformed line "write 7"'),
                ("hello 1;sleep 5000000 never", "its time left its turn")]:
            script = "".join(f"echo {line} >&3; read x <&3; " for line in lines.split(";"))
            violation = self.failure(["sh", "-c", script + "exec sleep 60"], "firmware_crash")
            self.assertIn(complaint, violation["text"])

    def assert_ends(self, pidfd):
        ended = polling.select([pidfd], [], [], 30)[0]
        if not ended:
            signal.pidfd_send_signal(pidfd, signal.SIGKILL)
        os.close(pidfd)
        self.assertTrue(ended)

    def test_not_even_a_wrapped_hung_program_outlives_a_killed_xbeesim(self):
        self.write("s.json", network(["sh", "-c", '"$0" spin; true', PROBE]))
        with subprocess.Popen([XBEESIM, "run", "s.json"], cwd=self.dir, stdout=subprocess.DEVNULL,
                              env=dict(self.env, XBEESIM_HANG_MS="0")) as run:
            try:
                deadline = time.monotonic() + 60
                while not (self.dir / "spinning").exists() and time.monotonic() < deadline:
                    time.sleep(0.01)
                pidfd = os.pidfd_open(int((self.dir / "spinning").read_text()))
            finally:
                run.kill()
        self.assert_ends(pidfd)

    def test_what_firmware_starts_ends_with_the_run(self):
        self.play(network(["sh", "-c", 'sleep 100 & echo $! >pid; exec "$0" send', PROBE]))
        try:
            self.assert_ends(os.pidfd_open(int((self.dir / "pid").read_text())))
        except ProcessLookupError:
            pass


class Manual(Case):
    def test_the_shell_script_is_firmware(self):
        self.write("fw", manual_example("xbeesim-firmware.7", "#!/bin/sh")).chmod(0o755)
        events = self.play(network(["./fw"], duration="2.5s"))
        self.assertEqual(words(events), ["0", "1000000", "2000000"])

    def build(self, *command):
        self.need(command[0])
        subprocess.run([*command, "-Wall", "-Wextra", "-Werror", f"-I{SOURCE}/lib"], cwd=self.dir,
                       check=True)

    def test_the_library_example_builds_as_cxx(self):
        self.write("fw.cpp", manual_example("xbeesim.3", "int main"))
        self.build("cc", "-std=c99", "-pedantic", "-c", SOURCE / "lib/xbeesim.c")
        self.build("c++", "-pedantic", "fw.cpp", "xbeesim.o", "-o", "fw")
        events = self.play(network(["./fw"], [send("500ms", "55")], "2.5s"))
        self.assertEqual([rx["hex"] for rx in select(events, "rx", node="peer")], ["2A"] * 3)
        self.assertIn("read 55", words(events))

    def test_the_porting_layer_calls_each_handler(self):
        self.write("fw.c", manual_example("xbeesim-firmware.7", "wait_for_interrupt") + """
            static int ticks;
            void tick_isr(void) { if (++ticks == 300) xbeesim_note("300 ticks"); }
            void uart_rx_isr(uint8_t byte) { if (byte == 0x55) xbeesim_note("heard"); }
            void button_isr(void) { xbeesim_note("pressed"); }
            int main(void) { for (;;) wait_for_interrupt(); }""")
        self.build("cc", "fw.c", SOURCE / "lib/xbeesim.c", "-o", "fw")
        scenario = pilot("", [{"at": "100ms", "do": "pair"},
                              {"at": "200ms", "do": "send", "node": "boat", "to": "fw",
                               "hex": "55"}])
        scenario["nodes"][0]["exec"] = ["./fw"]
        self.assertEqual(words(self.play(scenario, status=None)),
                         ["pressed", "heard", "300 ticks"])

    def test_the_node_of_the_guide_runs(self):
        (self.dir / "tug").symlink_to(TUG)
        scenario = json.loads(DRIVE.read_text())
        scenario["nodes"][1] = json.loads(manual_example("xbeesim-firmware.7", '"exec"'))
        self.assertEqual(words(self.play(scenario)), ["motors 100 100"])


if __name__ == "__main__":
    main()
