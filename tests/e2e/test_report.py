"""xbeesim report: the table of pairings, and what it does with logs that are not whole.

The page itself is tested in a browser, by tests/node/report.test.mjs.
"""

import csv
import io
import json
import os
import pty
import re
import shlex

import harness

NODES = [
    {"name": "player", "address": "0x2181", "role": "player", "with": {"jersey": 7}},
    {"name": "coach", "address": "0x2081", "role": "coach", "with": {"jersey": 7}},
]


def side(t_us, event, node, peer, **more):
    return {"t_us": t_us, "event": event, "node": node, "peer": peer, **more}


class Report(harness.Case):
    def log(self, *events, **scenario):
        scenario = {"name": "Final", "protocol": "me218c-2014", "nodes": NODES, **scenario}
        start = {"t_us": 0, "event": "start", "format": 1, "seed": 1, "scenario": scenario}
        return self.write("log.jsonl", "".join(json.dumps(e) + "\n" for e in (start, *events)))

    def table(self, log):
        return list(csv.DictReader(io.StringIO(self.xbeesim("report", log, "--csv").stdout)))

    def test_a_pairing_runs_from_the_first_side_in_to_the_first_side_out(self):
        log = self.log(
            side(1_000_000, "paired", "player", "coach", evidence="PAIR_RESP"),
            side(1_020_000, "paired", "coach", "player"),
            side(4_500_250, "unpaired", "player", "coach", reason="timeout"),
            side(4_600_000, "unpaired", "coach", "player", reason="timeout"),
            side(6_000_000, "paired", "player", "coach"),
            side(7_000_000, "unpaired", "coach", "player", reason="reset"),
            side(8_000_000, "paired", "0xBC01", "0xAF01"),
            {"t_us": 10_000_000, "event": "end", "passed": True})
        self.assertEqual(self.xbeesim("report", log, "--csv").stdout.splitlines(), [
            "node,node_address,peer,peer_address,start_s,end_s,duration_s,"
            "reason,ended_by,evidence,scenario",
            "coach,0x2081,player,0x2181,1.000000,4.500250,3.500250,timeout,player,PAIR_RESP,Final",
            "coach,0x2081,player,0x2181,6.000000,7.000000,1.000000,reset,coach,,Final",
            "0xBC01,0xBC01,0xAF01,0xAF01,8.000000,,2.000000,still paired,,,Final"])

    def test_a_formula_stays_text(self):
        nodes = [{"name": "-A1", "address": "0x0001"}, {"name": "b", "address": "0x0002"}]
        for name, cell in [('=HYPERLINK("x", "y")', '\'=HYPERLINK("x", "y")'), ("+1", "'+1"),
                           ("@SUM(A1)", "'@SUM(A1)"), (" =1", "' =1"), ("a;=1", "a;'=1"),
                           ("\t=1", "\\x09=1"), ("a\n=1", "a\\x0A=1"), ("1+1, é", "1+1, é")]:
            log = self.log(side(1, "paired", "-A1", "b", evidence="=1"), name=name, nodes=nodes)
            [row] = self.table(log)
            self.assertEqual((row["scenario"], row["node"], row["evidence"]), (cell, "'-A1", "'=1"))

    def test_the_manuals_example_lists_a_cut_link(self):
        self.write("match.json", {
            "protocol": "me218c-2014", "duration": "5s", "nodes": NODES,
            "script": [{"at": "1s", "node": "coach", "do": "pair"},
                       {"at": "3s", "do": "cut", "node": "coach"}]})
        manual = (harness.SOURCE / "man/xbeesim-report.1").read_text()
        for command in re.findall(r"^xbeesim (.*)", manual, re.M):
            done = self.xbeesim(*shlex.split(command))
        [row] = csv.DictReader(io.StringIO(done.stdout))
        self.assertEqual((row["node"], row["peer"], row["reason"]), ("coach", "player", "timeout"))
        self.assertTrue(1 < float(row["start_s"]) < 1.1 and 3.75 < float(row["end_s"]) < 4.05, row)
        self.assertIn("✓ Passed", (self.dir / "match.html").read_text())

    def test_a_log_that_was_cut_short_is_reported_as_far_as_it_goes(self):
        log = self.log(side(1_000_000, "paired", "coach", "player"))
        torn = log.read_text() + '{"t_us": 2000000, "event": "unpa'
        self.assertIn("▲ Unfinished", self.xbeesim("report", "-", input=torn).stdout)
        self.assertEqual(self.table(self.write("torn.jsonl", torn))[0]["reason"], "still paired")

    def test_a_match_that_was_resumed_has_no_verdict_until_it_ends_again(self):
        log = self.log({"t_us": 5, "event": "end", "passed": True},
                       {"t_us": 9, "event": "start", "resumed": True})
        self.assertIn("▲ Unfinished", self.xbeesim("report", log).stdout)

    def test_a_damaged_log_is_named_and_costs_no_earlier_report(self):
        log = self.write("bad.jsonl", self.log().read_text() + "not an event\n")
        out = self.write("out", "kept")
        for words in ([], ["--csv"]):
            done = self.xbeesim("report", log, "--out", out, *words, status=2)
            self.assertIn("bad.jsonl:2:", done.stderr)
        self.assertEqual(out.read_text(), "kept")
        self.assertIn("none.jsonl", self.xbeesim("report", "none.jsonl", status=2).stderr)

    def test_the_log_is_never_written_over(self):
        before = self.log().read_text()
        done = self.xbeesim("report", "log.jsonl", "--out", "./log.jsonl", status=2)
        self.assertIn("the log itself", done.stderr)
        self.assertEqual((self.dir / "log.jsonl").read_text(), before)

    def test_a_full_disk_is_an_error(self):
        for words in ([], ["--csv"]):
            self.xbeesim("report", self.log(), "--out", "/dev/full", *words, status=3)

    def test_the_page_is_not_poured_into_a_terminal(self):
        ends = pty.openpty()
        for end in ends:
            self.addCleanup(os.close, end)
        self.assertIn("--out", self.xbeesim("report", self.log(), stdout=ends[1], status=2).stderr)


if __name__ == "__main__":
    harness.main()
