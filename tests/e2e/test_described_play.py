"""Described protocols in play: their suites, rough air, defects and the hunt."""

import json
import os
from pathlib import Path

from described import FOLDER, PAIRING, SHIPPED, description, rough_match
from harness import SOURCE, Case, main, select
from mixtures import mixture

# For a long sweep, set this to some hundreds.
ROUGH_MATCHES = int(os.environ.get("ROUGH_MATCHES", "12"))


class Described(Case):
    def listing(self, protocol):
        return json.loads(self.xbeesim("protocols", protocol, "--json").stdout)

    def suite(self, protocol, *words):
        folder = self.dir / ("suite-" + Path(protocol).stem)
        self.xbeesim("protocols", protocol, "--suite", folder, *words)
        return folder


class Suites(Described):
    def test_stand_ins_pass_their_suite_with_no_warning(self):
        for protocol in PAIRING + ["me218c-2022"]:
            with self.subTest(protocol):
                self.xbeesim("run", self.suite(protocol), "--seeds", "1..4", "--strict")

    def test_each_version_has_its_suite(self):
        for protocol, version in ("me218c-2026", "100"), (FOLDER / "regatta.json", "1.1"):
            with self.subTest(protocol):
                folder = self.suite(protocol, "--variant", version)
                scenario = json.loads((folder / "pairing.json").read_text())
                self.assertEqual(scenario["settings"], {"version": version})
                self.xbeesim("run", folder, "--seeds", "1..4", "--strict")

    def test_it_covers_the_edge_cases(self):
        names = {path.stem for path in self.suite("me218c-2016").iterdir()}
        for side in "pac", "lobbyist":
            for case in "short-silence", "long-silence", "deaf", "stranger", "reboot":
                self.assertIn(f"{side}-{case}", names)
        self.assertLessEqual({"pairing", "lost-request", "lost-acceptance", "lost-key", "rival",
                              "wrong-number", "last-partner", "longest-pairing", "garbled-control",
                              "late-answer", "no-answer", "action-unpair"}, names)

    def test_the_installed_suites_are_up_to_date(self):
        for protocol in SHIPPED:
            for path in self.suite(protocol).iterdir():
                installed = SOURCE / "scenarios" / protocol / path.name
                self.assertEqual(installed.read_text(), path.read_text(), installed)

    def test_it_moves_with_its_description(self):
        self.write("old/it's/p.json", description("me218c-2025"))
        self.xbeesim("protocols", "old/it's/p.json", "--suite", "old/tests")
        (self.dir / "old").rename(self.dir / "new")
        self.xbeesim("run", "new/tests/pairing.json")

    def test_it_replaces_only_its_own_files(self):
        folder = self.suite("me218c-2026")
        self.suite("me218c-2026")
        (folder / "pairing.json").unlink()
        (folder / "rival.json").write_text("mine")
        done = self.xbeesim("protocols", "me218c-2026", "--suite", folder, status=2)
        self.assertIn("rival.json: is someone's own file", done.stderr)
        self.assertEqual((folder / "rival.json").read_text(), "mine")
        self.assertFalse((folder / "pairing.json").exists())

    def test_it_removes_what_no_longer_applies_but_keeps_a_copy(self):
        described = description("me218c-2025")
        folder = self.suite(self.write("p.json", described))
        (folder / "mine.json").write_bytes((folder / "counter.json").read_bytes())
        del described["counter"]
        self.suite(self.write("p.json", described))
        self.assertFalse((folder / "counter.json").exists())
        self.assertTrue((folder / "mine.json").exists())

    def test_it_says_why_there_is_none(self):
        for protocol, words in ((FOLDER / "me218c-2021.json", 'add "pairing"'),
                                ("me218c-2014", "scenarios/me218c-2014")):
            self.assertIn(words, self.xbeesim("protocols", protocol, "--suite", "s",
                                              status=2).stderr)
        self.write("file", "")
        self.xbeesim("protocols", "me218c-2026", "--suite", "file", status=3)


class Defects(Described):
    # These need a user or a stranger to do something that no scenario of a suite does.
    UNPROVOKED = {"rereads_target", "early_refuel", "answers_last_speaker"}

    def findings(self, folder, role, defect):
        """How many runs fail or warn when the role's first node has the defect."""
        for path in folder.iterdir():
            scenario = json.loads(path.read_text())
            node = next(node for node in scenario["nodes"] if node["role"] == role)
            node.setdefault("with", {})["defect"] = defect
            self.write(f"defective/{path.name}", scenario)
        lines = self.xbeesim("run", "defective", "--json", "--strict", status=None).stdout
        return sum(json.loads(line)["failed"] for line in lines.splitlines())

    def check_suite_catches_defects(self, protocol):
        folder = self.suite(protocol)
        for role in self.listing(protocol)["roles"][:2]:
            for defect in set(role["with"][-1]["choices"]) - self.UNPROVOKED:
                with self.subTest(role=role["name"], defect=defect):
                    self.assertEqual(self.findings(folder, role["name"], defect) > 0,
                                     defect != "none")

    def test_the_suite_of_2026_catches_them(self):
        self.check_suite_catches_defects("me218c-2026")

    def test_the_suite_of_2016_catches_them(self):
        self.check_suite_catches_defects("me218c-2016")

    def test_the_suite_of_a_made_up_protocol_catches_them(self):
        self.check_suite_catches_defects(FOLDER / "regatta.json")


class NoFalseAccusation(Described):
    def test_rough_matches_draw_no_violation(self):
        for protocol in PAIRING:
            listing = self.listing(protocol)
            for seed in range(ROUGH_MATCHES):
                self.write(f"{listing['name']}/{seed}.json", rough_match(protocol, listing, seed))
            with self.subTest(protocol):
                self.xbeesim("run", listing["name"], "--seeds", "1..3", timeout=None)

    def test_nor_do_mixtures_of_features_that_no_year_has_had(self):
        for seed in range(2 * ROUGH_MATCHES):
            path = self.write(f"mixtures/{seed}/p.json", mixture(seed))
            self.xbeesim("protocols", path, "--suite", path.parent)
            listing = self.listing(path)
            for number in range(3):
                self.write(path.with_name(f"{number}.json"), rough_match("p.json", listing, number))
        # An expectation may fail, as one collision ends a pairing in some of these protocols.
        done = self.xbeesim("run", "mixtures", "--json", status=None, timeout=None)
        results = [json.loads(line) for line in done.stdout.splitlines()]
        self.assertGreater(len(results), 30 * ROUGH_MATCHES, done.stderr)
        self.assertEqual([result["scenario"] for result in results if result["violations"]], [])

    def test_those_matches_have_pairings_in_them(self):
        for protocol in PAIRING:
            events = self.play(rough_match(protocol, self.listing(protocol), 1))
            self.assertGreaterEqual(len(select(events, "unpaired")), 2, protocol)

    def test_the_hunt_finds_nothing_in_conforming_stand_ins(self):
        for protocol in PAIRING:
            with self.subTest(protocol):
                self.xbeesim("hunt", self.suite(protocol) / "pairing.json", "--runs", 400)


class Hunt(Described):
    def test_it_finds_a_planted_defect_that_a_plain_run_misses(self):
        self.write("p/2025.json", description("me218c-2025"))
        self.write("p/match.json", {
            "protocol": "2025.json", "duration": "5s",
            "nodes": [{"name": "c", "role": "controller"},
                      {"name": "b", "role": "boat", "with": {"defect": "no_source_check"}}],
            "script": [{"at": "1s", "do": "pair"}]})
        self.xbeesim("run", "p/match.json")
        self.xbeesim("hunt", "p/match.json", "--out", "found.json", "--runs", 400, status=1)
        done = self.xbeesim("run", "found.json", status=1)
        self.assertRegex(done.stdout, r"violation \w+ by b\b")


if __name__ == "__main__":
    main()
