"""`xbeesim run`: what it prints and writes, suites, and its exit status."""

import json
import os
import pty
import subprocess
import xml.etree.ElementTree as ElementTree

from harness import BUILD, SOURCE, XBEESIM, Case, main, read_log, select

SEND = {"at": "100ms", "do": "send", "node": "a", "to": "b", "hex": "01"}
SURE = {"duration": "1s", "nodes": [{"name": "a"}, {"name": "b"}], "script": [SEND],
        "expect": [{"event": "rx", "node": "b"}]}
CHANCY = {**SURE, "air": {"packet_loss": 0.2}}
HOPELESS = {**SURE, "air": {"packet_loss": 1}}


class OneRun(Case):
    def test_it_shows_a_timeline_a_table_and_a_verdict(self):
        self.write("s.json", {**SURE, "name": "Hello"})
        shown = self.xbeesim("run", "s.json").stdout
        self.assertRegex(shown, r"^Hello\n2 nodes, 1s of virtual time, seed 1\n\n"
                                r" +0.100 +a +> send to=b hex=01\n\nnode .*\n"
                                r"a +- +0x0001 +1 +1 +0 +0 +0\nb +- +0x0002 +0 +0 +0 +0 +1\n\n"
                                r"PASS: 1 of 1 expectation met, no violations\n$")
        self.assertIn("rx from a: [01]", self.xbeesim("run", "s.json", "-v").stdout)

    def test_only_the_first_loss_of_a_kind_is_shown(self):
        self.write("s.json", {**SURE, "script": [SEND, {**SEND, "to": "0x99", "every": "0.2s"}]})
        self.assertEqual(self.xbeesim("run", "s.json").stdout.count("no_receiver"), 1)
        self.assertEqual(self.xbeesim("run", "s.json", "-v").stdout.count("no_receiver"), 5)

    def on_terminal(self, *words, **environment):
        master, slave = pty.openpty()
        env = {**self.env, "TERM": "xterm", "NO_COLOR": "", **environment}
        self.xbeesim(*words, stdout=slave, stderr=slave, env=env)
        os.close(slave)
        shown = b""
        with open(master, "rb", buffering=0) as screen:
            try:
                while chunk := screen.read(4096):
                    shown += chunk
            except OSError:
                pass
        return shown.decode()

    def test_colour_and_progress_are_for_terminals(self):
        self.write("s.json", SURE)
        self.assertIn("\x1b[32mPASS", self.on_terminal("run", "s.json"))
        self.assertNotIn("\x1b", self.on_terminal("run", "s.json", NO_COLOR="1"))
        self.assertIn("1 of 2 runs, 0 failed", self.on_terminal("run", "s.json", "s.json"))
        self.assertEqual(self.xbeesim("run", "s.json", "s.json").stderr, "")

    def test_a_seed_gives_one_log(self):
        self.write("s.json", {**CHANCY, "script": [{**SEND, "every": "20ms"}]})
        logs = [self.xbeesim("run", "s.json", "--log", "-", "--seed", seed).stdout
                for seed in (2**53 - 1, 2**53 - 1, 2)]
        self.assertEqual(logs[0], logs[1])
        self.assertNotEqual(logs[0].split("\n")[1:], logs[2].split("\n")[1:])
        start = json.loads(logs[0].split("\n")[0])
        self.assertEqual((start["event"], start["format"], start["seed"]), ("start", 1, 2**53 - 1))

    def test_json_has_the_counts_and_the_latency(self):
        radios = [{"name": name, "radio": {"MM": "2"}} for name in "ab"]
        self.write("s.json", {**SURE, "nodes": radios})
        summary = json.loads(self.xbeesim("run", "s.json", "--json", "--seeds", "1..3").stdout)
        latency = summary.pop("mac_latency_us")
        self.assertEqual(summary, {
            "scenario": "s.json", "name": "s.json", "runs": 3, "failed": 0,
            "first_failed_seed": None, "violations": 0, "warnings": 0, "sent": 3, "acked": 3,
            "no_ack": 0, "cca_failed": 0, "delivered": 3})
        self.assertEqual(latency["mean"], 128 + 192 + 32 * 18 + 192 + 352)
        self.assertAlmostEqual(latency["p99"], 1440, delta=14)


class Suites(Case):
    def summaries(self, *words):
        done = self.xbeesim("run", "suite", "--seeds", "1..200", "--json", *words, status=1)
        return [json.loads(line) for line in done.stdout.splitlines()]

    def setUp(self):
        super().setUp()
        self.write("suite/b/sure.json", SURE)
        self.write("suite/a.json", CHANCY)
        self.write("suite/notes.txt", "not a scenario")

    def test_results_do_not_depend_on_jobs_or_shards(self):
        whole = self.summaries()
        self.assertEqual([s["scenario"] for s in whole], ["suite/a.json", "suite/b/sure.json"])
        self.assertTrue(15 < whole[0]["failed"] < 70)
        self.assertEqual(self.summaries("--jobs", 3), whole)
        shards = [self.summaries("--shard", f"{k}/3") for k in (1, 2, 3)]
        for index in 0, 1:
            for key in "runs", "failed", "sent", "acked", "delivered":
                self.assertEqual(sum(s[index][key] for s in shards), whole[index][key])
        self.assertEqual(min(s[0]["first_failed_seed"] for s in shards),
                         whole[0]["first_failed_seed"])

    def test_shards_deal_out_files_too(self):
        for shard, runs in ("1/3", [1, 0]), ("2/3", [0, 1]), ("3/3", [0, 0]):
            lines = self.xbeesim("run", "suite", "--json", "--shard", shard, status=None).stdout
            self.assertEqual([json.loads(line)["runs"] for line in lines.splitlines()], runs)

    def test_the_first_failure_is_explained_recorded_and_repeats(self):
        seed = self.summaries()[0]["first_failed_seed"]
        shown = self.xbeesim("run", "suite", "--seeds", "1..200", "-j", 2, "--log", "log.jsonl",
                             status=1).stdout
        self.assertRegex(shown, r"nearest: +0.1\d\d ")
        self.assertIn("FAIL: 1 scenario passed and 1 failed, in 400 runs", shown)
        events = read_log(self.dir / "log.jsonl")
        self.assertEqual((events[0]["seed"], select(events, "rx")), (seed, []))
        command = shown.split("Repeat it with: ")[1].splitlines()[0]
        self.assertTrue(command.endswith(f"run suite/a.json --seed {seed}"))
        again = subprocess.run(command, shell=True, cwd=self.dir, capture_output=True)
        self.assertEqual(again.returncode, 1)

    def test_junit_and_tap_keep_text_as_text(self):
        name = "<b>\"x\" & ]]> \x07"
        self.write("suite/a.json", SURE)
        self.write("suite/c # TODO.json", {**HOPELESS, "name": name})
        tap = self.xbeesim("run", "suite", "--tap", "--junit", "out.xml", status=1).stdout
        self.assertEqual([line for line in tap.splitlines() if not line.startswith("# ")],
                         ["TAP version 13", "1..3", "ok 1 - suite/a.json",
                          "ok 2 - suite/b/sure.json", "not ok 3 - suite/c \\# TODO.json"])
        suite = ElementTree.parse(self.dir / "out.xml").find("testsuite")
        self.assertEqual((suite.get("tests"), suite.get("failures")), ("3", "1"))
        self.assertEqual(suite[2].get("name"), name.replace("\x07", "\\x07"))
        self.assertIn("wanted:  rx node=b", suite[2].find("failure").text)

    def test_one_bad_file_stops_the_suite_before_it_starts(self):
        self.write("suite/z.json", {"nodes": SURE["nodes"]})
        done = self.xbeesim("run", "suite", status=2)
        self.assertIn('suite/z.json: "duration" is missing', done.stderr)
        self.assertEqual(done.stdout, "")


class OwnDevice(Case):
    SUITE = SOURCE / "scenarios/me218c-2022"

    def test_a_sound_device_passes_the_suite_and_gets_its_table(self):
        shown = self.xbeesim("run", self.SUITE, "--as", f"tug=exec:{BUILD}/examples/tug/tug").stdout
        self.assertRegex(shown, r"\n  passed +late_timeout +\d+ checks\n")
        self.assertRegex(shown, r"\nRules: [1-9]\d passed, 0 broken, 0 with warnings, \d+ not ex")

    def test_a_broken_rule_is_named(self):
        tug = f"tug=exec:{BUILD}/examples/tug/tug_buggy late_timeout"
        shown = self.xbeesim("run", self.SUITE, "--as", tug, status=1).stdout
        self.assertRegex(shown, r"\n  BROKEN +late_timeout +\d+ times?\. \w+")
        self.assertIn(f"--as '{tug}'\n", shown)

    def test_it_takes_a_sound_stand_in_or_else_firmware(self):
        def tugs(*nodes):
            return {"protocol": "me218c-2022", "duration": "10ms", "nodes": [
                {"name": f"t{i}", "role": "tug", **node} for i, node in enumerate(nodes)]}

        puppet, old = {"puppet": True}, {"exec": ["true"]}
        flawed = {"with": {"defect": "late_timeout"}}
        (self.dir / "my tug").symlink_to(BUILD / "examples/tug/tug")
        for nodes, taken in ([puppet, flawed, {}, {}], 2), ([flawed, old], 1):
            start = self.play(tugs(*nodes), "--as", "TUG=exec:my tug")[0]
            self.assertEqual(start["scenario"]["nodes"][taken]["exec"], [f"{self.dir}/my tug"])
        self.write("none.json", tugs(puppet))
        self.assertIn("skip  none.json", self.xbeesim("run", "scenario.json", "none.json",
                                                      "--as", "tug=exec:./my tug").stdout)


class Trouble(Case):
    def setUp(self):
        super().setUp()
        self.write("s.json", SURE)

    def test_bad_usage(self):
        for words, message in [
                ([], "Usage:"), (["rnu"], 'did you mean "run"?'), (["run"], "name a scenario"),
                (["run", "none.json"], "none.json: cannot open it"),
                (["run", "s.json", "--sed", "1"], 'did you mean "seed"?'),
                (["run", "s.json", "--seed"], "--seed needs a value"),
                (["run", "s.json", "--seed=-1"], "whole number"),
                (["run", "s.json", "--seeds", "9..1"], "such as 1..1000"),
                (["run", "s.json", "--shard", "0/2"], "from 1 to N"),
                (["run", "s.json", "--json", "--tap"], "only one of"),
                (["run", "s.json", "--as", "tug"], "ROLE=HOST"),
                (["run", "s.json", "--as", "tug=pty"], 'the role or name "tug" (have: a, b)'),
                (["run", "s.json", "--log", "x", "--pcap", "x"], "both name x"),
                (["run", "s.json", "--log", "./s.json"], "would overwrite the scenario")]:
            with self.subTest(words):
                self.assertIn(message, self.xbeesim(*words, status=2).stderr)
        self.assertEqual(json.loads((self.dir / "s.json").read_text()), SURE)

    def test_a_file_that_cannot_be_written_is_never_a_pass(self):
        for option in "--log", "--pcap", "--junit", "--html":
            for path in "/dev/full", "no/such/folder":
                with self.subTest(f"{option} {path}"):
                    done = self.xbeesim("run", "s.json", option, path, status=3)
                    self.assertIn(f"{path}: cannot write", done.stderr)
                    self.assertNotIn("PASS", done.stdout)

    def test_nor_is_a_full_or_closed_standard_output(self):
        reader, writer = os.pipe()
        os.close(reader)
        with open("/dev/full", "w") as full, open(writer, "w") as closed:
            for stream in full, closed:
                for words in [], ["--json"], ["--seeds", "1..9"]:
                    done = self.xbeesim("run", "s.json", *words, stdout=stream, status=3)
                    self.assertIn("standard output: cannot write", done.stderr)

    def test_a_closed_standard_output_does_not_end_up_in_the_log(self):
        self.xbeesim("run", "s.json", "--log", "log", status=3, preexec_fn=lambda: os.close(1))
        self.assertEqual(read_log(self.dir / "log")[-1]["event"], "end")

    def test_a_program_that_is_missing_is_found_before_the_run(self):
        self.assertIn("build it first",
                      self.xbeesim("run", "s.json", "--as", "a=exec:./fw", status=3).stderr)
        self.write("fw", "")
        self.assertIn("chmod +x",
                      self.xbeesim("run", "s.json", "--as", "a=exec:./fw", status=3).stderr)

    def test_every_command_has_help(self):
        names = [line.split()[0] for line in self.xbeesim("--help").stdout.splitlines()
                 if line.startswith("  ")]
        self.assertIn("run", names)
        for name in names:
            done = subprocess.run([XBEESIM, name, "--help"], capture_output=True, text=True)
            self.assertTrue(done.stdout.startswith(f"Usage: xbeesim {name}"), name)


if __name__ == "__main__":
    main()
