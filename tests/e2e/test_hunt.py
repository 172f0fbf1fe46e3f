"""xbeesim hunt: what it finds, what it leaves alone, and the scenarios that it writes."""

import json
import re
import shlex
import shutil

from firmware import BUGGY_TUG, DRIVE, TUG, manual_example
from harness import SOURCE, Case, main, select

QUICK_TUG = f"{TUG}_tickless"
QUICK_BUGGY_TUG = f"{BUGGY_TUG}_tickless"
PAIR = [{"at": "500ms", "do": "pair"}]


def couple(protocol, first, second, script=(), duration="3s"):
    """Each node is a role, an address and a `with`, and is named as its role."""
    return {"protocol": protocol, "duration": duration, "script": list(script),
            "nodes": [{"name": role, "role": role, "address": address, "with": dict(values)}
                      for role, address, values in (first, second)]}


def game_2008(**craft):
    return couple("me218c-2008", ("helm", "0xBC01", {"ibutton": "1235"}),
                  ("craft", "0xAF01", {"ibutton": "1235", **craft}))


def game_2014(**player):
    shirt = {"jersey": 7, "color": "red"}
    return couple("me218c-2014", ("coach", "0x2081", shirt),
                  ("player", "0x2181", {**shirt, **player}), PAIR)


def game_2026(description, **boat):
    return couple(description, ("controller", "0x2181", {}), ("boat", "0x2081", boat),
                  [{**PAIR[0], "node": "controller"}])


class HuntCase(Case):
    def hunt(self, scenario, *words, status=1):
        """Returns the path of each finding, by its name."""
        if isinstance(scenario, dict):
            scenario = self.write("scenario.json", scenario)
        self.report = self.xbeesim("hunt", scenario, *words, status=status).stdout
        self.assertNotIn("could not be played", self.report)
        paths = [self.dir / shlex.split(path)[0]
                 for path in re.findall(r"Repeat xbeesim run (.*)", self.report)]
        return {json.loads(path.read_text())["name"]: path for path in paths}


class PlantedBugs(HuntCase):
    def assert_found(self, runs, **rules):
        """With all of these bugs planted, each gives its own finding, which it alone fails."""
        findings = self.hunt(DRIVE, "--as", f"tug=exec:{QUICK_BUGGY_TUG} {' '.join(rules)}",
                             "--runs", runs)
        own_steps = json.loads(DRIVE.read_text())["script"]
        for bug, rule in rules.items():
            with self.subTest(bug):
                finding = json.loads(findings[f"tug: {rule}"].read_text())
                self.assertLessEqual(sum(step not in own_steps for step in finding["script"]), 3)
                [tug] = [node for node in finding["nodes"] if "exec" in node]
                tug["exec"] = [str(BUGGY_TUG), bug]
                self.assertTrue(select(self.play(finding, status=1), "violation", rule=rule))
                tug["exec"] = [str(TUG)]
                self.play(finding)

    def test_bugs_of_timing(self):
        self.assert_found(30, late_timeout="late_timeout", endless_resends="resends",
                          acknowledges_once="handshake_repeat")

    def test_bugs_of_parsing_and_trust(self):
        self.assert_found(345, no_source_check="late_timeout", restarts_on_7e="no_reply",
                          buffer_overflow="firmware_crash", changes_partner="already_paired",
                          keeps_fuel="fuel_refill", refuels_early="fuel_rise")

    def test_a_hang_in_firmware_of_no_protocol(self):
        self.env["XBEESIM_HANG_MS"] = "100"
        findings = self.hunt({"duration": "1s", "nodes": [
            {"name": "fw", "address": "0x0001",
             "exec": [QUICK_BUGGY_TUG, "hangs_on_unknown_frame"]}]}, "--runs", 3)
        [step] = json.loads(findings["fw: firmware_hang"].read_text())["script"]
        self.assertEqual((step["do"], step["node"]), ("power_off", "fw"))

    def test_crashes_are_grouped_by_the_line_that_a_sanitizer_names(self):
        self.write("fw.sh", """echo hello 1 >&3
            while read -r word now last hex; do
                case $word:${#hex} in
                run:*) echo "sleep $now never" >&3 ;;
                bytes:218) echo "a.c:1:1: runtime error: index $hex"; exit 1 ;;
                bytes:22) echo "a.c:2:1: runtime error: index $hex"; exit 1 ;;
                esac
            done <&3""")
        self.hunt({"duration": "1s", "nodes": [
            {"name": "fw", "address": "0x0001", "exec": ["sh", "fw.sh"]}]}, "--runs", 9)
        self.assertIn("2 findings in 9 runs:\n  1. fw: firmware_crash, seen in 3\n", self.report)

    def test_firmware_that_does_not_repeat_itself_is_pointed_out(self):
        # The first start is the survey, the second the clean run, and the third its repeat.
        script = 'echo >>starts; [ $(wc -l <starts) = 2 ] || exec "$0"'
        self.hunt({"duration": "1s", "nodes": [
            {"name": "fw", "address": "0x0001", "exec": ["sh", "-c", script, QUICK_TUG]}]},
            "--runs", 1)
        self.assertIn("exited with status 0", self.report)
        self.assertIn("did not happen again", self.report)

    def test_nothing_in_the_right_build(self):
        self.hunt(DRIVE, "--as", f"tug=exec:{QUICK_TUG}", "--runs", 360, status=0)
        self.assertEqual(list(self.dir.iterdir()), [])

    def test_the_manual_shows_what_is_printed(self):
        example = manual_example("xbeesim-hunt.1", "$ xbeesim")
        command, *shown = example.replace("\\\n", "").split("\n")
        shutil.copy(DRIVE, self.dir)
        (self.dir / "tug_buggy").symlink_to(QUICK_BUGGY_TUG)
        self.hunt(*shlex.split(command)[3:])
        for part in " ".join(shown).split("..."):
            self.assertIn(" ".join(part.split()), " ".join(self.report.split()))


class StandIns(HuntCase):
    def test_nothing_in_conforming_stand_ins(self):
        with_admiral = game_2008()
        with_admiral["nodes"].append({"name": "admiral", "role": "admiral"})
        with_admiral["script"].append({"at": "2s", "do": "start_game"})
        for scenario in [
                with_admiral, game_2014(), json.loads(DRIVE.read_text()),
                couple("me218c-2017", ("farmer", "0x2081", {"tag": 1}),
                       ("dog", "0x2181", {"tag": 1}), PAIR),
                couple("secon-2013", ("base", "0x0001", {}), ("mobile", "0x0002", {})),
                couple(str(SOURCE / "protocols/me218c-2016.json"), ("pac", "0x2081", {}),
                       ("lobbyist", "0x2181", {}), PAIR),
                game_2026(str(SOURCE / "protocols/me218c-2026.json"))]:
            with self.subTest(scenario["protocol"]):
                self.hunt(scenario, status=0)
                self.assertNotIn("Little will be tested", self.report)

    def test_the_deadlock_of_a_craft_that_sends_matched_once(self):
        [(name, path)] = self.hunt(game_2008(defect="accepts_once")).items()
        finding = json.loads(path.read_text())
        self.assertEqual(name, "craft: no_recovery")
        self.assertEqual(finding["script"], [
            {"at": "0s", "do": "drop", "from": "craft", "to": "helm", "message": "MATCHED"}])
        self.assertIn("the first MATCHED from craft to helm is lost", finding["comment"])
        self.xbeesim("run", path, status=1)
        del finding["nodes"][1]["with"]["defect"]
        self.play(finding)

    def test_no_step_or_node_of_a_finding_can_be_removed(self):
        scenario = game_2014(defect="no_source_check")
        scenario["nodes"].append({"name": "field", "role": "field", "address": "0x2000"})
        scenario["script"] += [{"at": f"{600 + 10 * i}ms", "do": "set", "node": "player",
                                "energy": 1 + i % 7} for i in range(40)]
        finding = json.loads(self.hunt(scenario)["player: late_timeout"].read_text())
        self.play(finding, status=1)
        self.assertEqual([node["name"] for node in finding["nodes"]],
                         ["coach", "player", "stranger"])
        self.assertEqual([step["do"] for step in finding["script"]], ["pair", "cut", "send"])
        for step in finding["script"]:
            self.play({**finding, "script": [s for s in finding["script"] if s is not step]})

    def test_twins_with_one_bug_give_one_finding(self):
        scenario = game_2014(defect="late_timeout")
        scenario["nodes"] += [
            {**node, "name": node["name"] + "2", "address": node["address"][:-1] + "2",
             "with": {**node["with"], "jersey": 8}} for node in scenario["nodes"]]
        scenario["script"] = [{"at": "500ms", "do": "pair", "node": "coach"},
                              {"at": "700ms", "do": "pair", "node": "coach2"}]
        self.assertEqual(list(self.hunt(scenario)), ["player: late_timeout"])

    def test_a_selector_that_is_read_again_on_a_timeout(self):
        scenario = json.loads(DRIVE.read_text())
        scenario["nodes"][0]["with"]["defect"] = "rereads_target"
        finding = json.loads(self.hunt(scenario)["pilot: latched_target"].read_text())
        self.assertEqual([step["do"] for step in finding["script"]], ["set", "cut"])

    def test_a_bug_that_needs_no_fault_is_a_finding_too(self):
        path = self.hunt(game_2014(defect="fast"), "--runs", 1)["player: rate"]
        self.assertIn("no fault is needed", json.loads(path.read_text())["comment"])

    def test_expectations_are_set_aside(self):
        self.hunt({**game_2014(), "expect": [{"event": "paired", "count": 0}]}, status=0)

    def test_a_puppets_misdeeds_are_not_findings(self):
        scenario = game_2014()
        scenario["nodes"].append({"name": "p", "role": "coach", "address": "0x2082",
                                  "puppet": True})
        scenario["script"] = [{"at": "500ms", "do": "pair", "node": "coach"},
                              {"at": "1s", "do": "send", "node": "p", "to": "player", "hex": "EE"}]
        self.play(scenario, status=1)
        self.hunt(scenario, status=0)

    def test_a_seed_gives_the_same_report(self):
        reports = []
        for seed in 5, 5, 6:
            self.hunt(game_2014(defect="late_timeout"), "--seed", seed)
            reports.append(self.report.split("\n", 1)[1])
        self.assertEqual(reports[0], reports[1])
        self.assertNotEqual(reports[0], reports[2])


class Files(HuntCase):
    def test_findings_run_from_where_they_are_written_even_once_moved(self):
        scenario = json.loads(DRIVE.read_text())
        scenario["nodes"][1]["exec"] = ["sh", "start it.sh", "../bin/fw", "late_timeout"]
        self.write("a/tests/start it.sh", 'exec "$@"\n')
        self.write("a/tests/s.json", scenario)
        (self.dir / "a/bin").mkdir()
        (self.dir / "a/bin/fw").symlink_to(QUICK_BUGGY_TUG)
        (self.dir / "a/found/today").mkdir(parents=True)
        [path] = self.hunt("a/tests/s.json", "--out", "a/found/today/f.json", "--runs", 40).values()
        self.assertEqual(json.loads(path.read_text())["nodes"][1]["exec"],
                         ["sh", "../../tests/start it.sh", "../../bin/fw", "late_timeout"])
        (self.dir / "a").rename(self.dir / "b")
        self.assertIn("late_timeout", self.xbeesim("run", "b/found/today/f.json", status=1).stdout)

    def test_a_finding_still_finds_its_protocols_description(self):
        self.write("in/ours.json", (SOURCE / "protocols/me218c-2026.json").read_text())
        self.write("in/s.json", game_2026("ours.json", defect="late_timeout"))
        path = self.hunt("in/s.json")["boat: late_timeout"]
        self.assertEqual(json.loads(path.read_text())["protocol"], "./in/ours.json")
        self.assertIn("late_timeout", self.xbeesim("run", path, status=1).stdout)

    def test_later_findings_are_numbered_around_the_scenario_itself(self):
        scenario = self.write("f-2.json", game_2014(defect="no_source_check"))
        before = scenario.read_text()
        paths = self.hunt("f-2.json", "--out", "f.json").values()
        self.assertEqual([path.name for path in paths][:2], ["f.json", "f-3.json"])
        self.assertEqual(scenario.read_text(), before)

    def test_a_finding_on_standard_output_stands_alone(self):
        self.write("s.json", game_2014(defect="late_timeout"))
        done = self.xbeesim("hunt", "s.json", "--out", "-", status=1)
        self.assertIn("1 finding", done.stderr)
        self.play(json.loads(done.stdout), status=1)

    def test_firmware_that_never_pairs_is_pointed_out(self):
        scenario = game_2014(jersey=8)
        self.hunt(scenario, status=0)
        self.assertIn("no nodes pair", self.report)

    def test_what_is_refused(self):
        self.write("s.json", game_2014())
        self.write("finding.json", game_2014())
        for words, status, cure in [
                ([], 2, "give one scenario"),
                (["s.json", "--runs", "0"], 2, "--runs"),
                (["finding.json"], 2, "would replace"),
                (["s.json", "--out", "."], 2, "file's name"),
                (["s.json", "--out", "no/such.json"], 3, "cannot write"),
                (["s.json", "--as", "player=pty"], 2, "needs real time"),
                (["s.json", "--as", "tug=exec:sh"], 2, "tug"),
                (["s.json", "--as", "player=exec:./missing"], 3, "cannot run")]:
            self.assertIn(cure, self.xbeesim("hunt", *words, status=status).stderr)


if __name__ == "__main__":
    main()
