"""Scenarios as people save them and get them wrong, and the limits on them."""

import copy
import json
import resource

from harness import BUILD, Case, main, read_log

CLEAN = {
    "name": "Caf\u00e9 \u2013 match",
    "protocol": "me218c-2014",
    "duration": "2s",
    "air": {"packet_loss": 0.1},
    "nodes": [
        {"name": "coach", "address": "0x2081", "role": "coach",
         "with": {"jersey": 7, "color": "red"}},
        {"name": "player", "address": "0x2181", "role": "player",
         "with": {"jersey": 7, "color": "red"}},
    ],
    "script": [{"at": "0.5s", "node": "coach", "do": "pair"}],
    "expect": [{"event": "tx", "message": "REQ_PAIR", "hex": "03 07"}],
}
# One key to a line at the top, so that errors have lines that are easy to count.
TEXT = "{\n" + ",\n".join(f'"{key}": {json.dumps(value, ensure_ascii=False)}'
                          for key, value in CLEAN.items()) + "\n}\n"


def edited(old, new):
    assert old in TEXT, old
    return TEXT.replace(old, new, 1)


class SavedForms(Case):
    def events(self, content):
        self.write("s.json", content)
        self.xbeesim("run", "s.json", "--log", "log.jsonl")
        events = read_log(self.dir / "log.jsonl")
        self.assertEqual(events[0]["scenario"]["name"], CLEAN["name"])
        return events[1:-1]

    def test_each_gives_the_same_run(self):
        clean = self.events(TEXT)
        forms = {
            "mark": TEXT.encode("utf-8-sig"),
            "UTF-16": TEXT.encode("utf-16"),
            "UTF-16 BE, no mark": TEXT.encode("utf-16-be"),
            "UTF-32": TEXT.encode("utf-32"),
            "Windows-1252, CRLF": TEXT.replace("\n", "\r\n").encode("cp1252"),
            "CR, with a comment": ("// one\n" + TEXT).replace("\n", "\r"),
            "comments": edited('"duration"', '/* a "b",\n */ # c\n// d\n"duration"'),
            "trailing commas": TEXT.replace("}]", ",},]").replace("\n}", ",\n}"),
            "no-break spaces": TEXT.replace('": ', '":\u00a0'),
            "capitals": TEXT.replace('"role": "coach"', '"role": "COACH"').replace("red", "Red")
                            .replace('"pair"', '"Pair"').replace("me218c", "ME218C")
                            .replace("REQ_PAIR", "req pair")
                            .replace('"node": "coach"', '"node": "COACH"'),
            "times": edited('"0.5s"', '" 500 MS"'),
            "hex": edited('"0x2081"', '"20 81"').replace("03 07", "0x03,0x7"),
        }
        for name, content in forms.items():
            with self.subTest(name):
                self.assertEqual(self.events(content), clean)


class Mistakes(Case):
    def refusal(self, content):
        self.write("s.json", content)
        return self.xbeesim("check", "s.json", status=2).stderr

    def test_each_gets_its_place_and_cure(self):
        at, loss, pair = '"at": "0.5s"', '"packet_loss": 0.1', '"do": "pair"'
        mistakes = [
            ('"node": "coach"', '"node": "plyer"',
             's.json:7: script[0].node: unknown node "plyer"; did you mean "player"?'),
            ('"duration"', '"duraton"', ':4: duraton: unknown key "duraton"; did you mean "dura'),
            ("2014", "2041", 'protocol: unknown protocol "me218c-2041"; did you mean "me218c-2014'),
            ('"role": "coach"', '"role": "pirate"', '"pirate" (have: coach, player, field'),
            ('"name": "player"', '"name": "coach"', "nodes[1].name: duplicate name: nodes[0]"),
            ('"name": "player"', '"name": "my bot"', "use 1 to 64 letters, digits"),
            ('"0x2081"', "2081", ":6: nodes[0].address: a bare number could be decimal or hex"),
            ('"0x2081"', "0x2081", ':6: times and hex values go in quotes: "0x2081"'),
            ('"0x2081"', '"0x12081"', "has 3 bytes"),
            ('"0x2081"', '"20G1"', "is not hex"),
            ('"jersey": 7', '"jersey": 7.5', "with.jersey: should be a whole number"),
            ('"jersey": 7', '"jersey": "7"', "should be a number without quotes"),
            ('"jersey": 7', '"jersey": 07', "07 is not a number as JSON writes one"),
            ('"red"', '"blue"', 'unknown color "blue" (have: red, green)'),
            ('"role"', '"radio": {"CH": "FF"}, "role"', "radio.CH: CH takes"),
            ('"role"', '"radio": {"MY": "1"}, "role"', 'MY differs from "address"'),
            ('"role"', '"pty": true, "tcp": 9001, "role"', 'keep "pty" or "tcp"'),
            ('"role"', '"exec": "./fw", "role"', 'such as ["./fw"'),
            (at, '"at": "1,5s"', 'script[0].at: "1,5s" has a comma'),
            (at, '"at": 1', 'a time needs a unit, in quotes: "1s" or "1ms"'),
            (at, '"at": "1"', "a time needs a unit"),
            (at, '"at": "-1s"', "is not a time"),
            (at, '"at": "1m"', "is not a time"),
            (at, '"at": null', "is null"),
            (at, at + ', "until": "1s"', '"until" goes with "every"'),
            (at, '"comment": "when?"', 'needs either "at"'),
            (at, at + ", " + at, ':7: script[0].at: duplicate key "at"'),
            (pair, '"do": "pear"', 'unknown action "pear"'),
            (pair, '"do": "tag_detected"', 'no node has the action "tag_detected"; add one'),
            (pair, '"do": "send", "to": "player"', 'either "hex", or "message"'),
            (pair, '"do": "cut", "nodes": ["coach"]', 'give one of "nodes"'),
            ('"node": "coach"', '"node": "player"', 'has no action "pair"; give a "node" that has'),
            (loss, '"packet_loss": 10', "not a percentage; for 10% write 0.1"),
            (loss, '"packet_loss": "10%"', "for 10% write 0.1"),
            (loss, '"packet_loss": 10%', "0.1 for 10%"),
            (loss, '"packet_loss": 0,1', ":5: a number takes a decimal point"),
            (loss, '"packet_loss": 1e999', "too large"),
            ('"event": "tx"', '"event": "sent"', 'unknown event "sent"'),
            ('"event": "tx"', '"event": "tx", "status": 1', 'unknown key "status"'),
            ('"event": "tx"', '"event": "tx", "min": 2, "max": 1', "could never pass"),
            ('"event": "tx"', '"rule": "lenght"}, {"event": "tx"', 'did you mean "length"?'),
            ('"REQ_PAIR"', '"REQ_PARI"', 'did you mean "REQ_PAIR"?'),
            ('"03 07"', '"307"', "odd number of hex digits"),
            ('"2s"', "\u201c2s\u201d", ":4: curly quotes"),
            ('"2s"', '"2s\u201d', ":4: curly quotes"),
            ('"2s"', "'2s'", "double quotes"),
            ('"2s",', '"2s"', ":4: a comma is missing"),
            ('"2s"', '"C:\\dir"', "a backslash in text"),
            ('"2s"', '"2s\\u0000x"', "\\u0000 is not a character"),
            ('"duration"', "duration", 'a key goes in quotes: "duration"'),
            ("\n}\n", "\n}\n}", ":10: there is trailing text"),
            ("\n}\n", "\n", "the { on line 1 is not closed"),
            ("{\n", '{"format": 2,\n', "install a newer one"),
            (TEXT, "", "the file is empty"),
            (TEXT, "{\\rtf1 ...}", "rich text"),
        ]
        for old, new, message in mistakes:
            with self.subTest(new):
                self.assertIn(message, self.refusal(edited(old, new)))

    def test_a_message_cannot_drive_the_terminal(self):
        said = self.refusal(edited('"node": "coach"', '"node": "\\u001b[2J"'))
        self.assertIn("\\x1B[2J", said)
        self.assertNotIn("\x1b", said)

    def test_letter_case_tells_apart_only_names_that_need_it(self):
        step = {"at": "0s", "do": "power_off"}
        nodes = {"duration": "1s", "nodes": [{"name": name} for name in ("ab", "c", "Ab")]}
        events = self.play({**nodes, "script": [{**step, "node": n} for n in ("Ab", "ab", "C")]})
        self.assertEqual([e["node"] for e in events if e["event"] == "action"], ["Ab", "ab", "c"])
        self.assertIn('unknown node "AB"',
                      self.refusal({**nodes, "script": [{**step, "node": "AB"}]}))

    def test_one_address_twice_is_a_warning(self):
        twins = {"duration": "1s", "nodes": [{"name": n, "address": "7"} for n in "ab"]}
        self.assertEqual(self.play(twins)[1]["rule"], "shared_address")
        self.xbeesim("run", "scenario.json", "--strict", status=1)
        self.assertIn("a and b have the same address, 0x0007",
                      self.xbeesim("check", "scenario.json").stdout)

    def test_check_goes_on_past_a_bad_file(self):
        self.write("bad.json", "{}")
        self.write("good.json", TEXT)
        done = self.xbeesim("check", "bad.json", "good.json", status=2)
        self.assertIn('bad.json:1: "nodes" is missing', done.stderr)
        self.assertIn("good.json: ok; 2 nodes, 1 step, 1 expectation", done.stdout)


def cap_resources():
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
    # ASan reserves terabytes of address space.
    if "-fsanitize" not in (BUILD / "config.log").read_text():
        resource.setrlimit(resource.RLIMIT_AS, (512 << 20, 512 << 20))


class Limits(Case):
    PAIR = {"duration": "1s", "nodes": [{"name": "a"}, {"name": "b"}]}
    SEND = {"do": "send", "node": "a", "to": "b", "hex": "01"}

    def capped(self, command, content, status):
        self.write("s.json", content if isinstance(content, str) else json.dumps(content))
        return self.xbeesim(command, "s.json", status=status, preexec_fn=cap_resources)

    def test_past_each_comes_a_refusal(self):
        cases = [
            ("32 MiB", " " * (33 << 20)),
            ("32 deep", '{"comment":' + "[" * 100000),
            ("2000000 values", '{"comment":[' + "0," * 2000000 + "0]}"),
            ("limit of 4096", {"nodes": [{"name": f"n{i}"} for i in range(4097)]}),
            ("limit of 200000", {**self.PAIR, "script": [0] * 200001}),
            ("limit of 2000", {**self.PAIR, "expect": [{"event": "tx"}] * 2001}),
            ("limit of 168h", {**self.PAIR, "duration": "169h"}),
            ("limit of 0.1ms", {**self.PAIR, "script": [{"at": "0s", "every": "0s", **self.SEND}]}),
            ("100000000 repeats", {**self.PAIR, "duration": "100h",
                                   "script": [{"at": "0s", "every": "1ms", **self.SEND}]}),
            ("with.rate: should be", {"nodes": [{"name": "a", "role": "traffic", "with": {
                "to": "broadcast", "rate": 1e9, "bytes": 1}}]}),
        ]
        for message, content in cases:
            with self.subTest(message):
                self.assertIn(message, self.capped("check", content, 2).stderr)

    def test_a_long_script_is_read(self):
        script = [{"at": f"{i}ms", **self.SEND} for i in range(100000)]
        done = self.capped("check", {**self.PAIR, "script": script}, 0)
        self.assertIn("100000 steps", done.stdout)

    def test_triggers_that_feed_each_other_are_stopped(self):
        for delay in "0s", "1us", "20ms":
            echo = {"on": {"event": "action"}, "delay": delay, "do": "restore"}
            scenario = copy.deepcopy(self.PAIR)
            scenario["script"] = [{"at": "0s", "do": "restore"}, echo, echo]
            with self.subTest(delay):
                self.assertIn("violation runaway_trigger", self.capped("run", scenario, 1).stdout)


if __name__ == "__main__":
    main()
