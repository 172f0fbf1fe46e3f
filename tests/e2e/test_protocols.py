"""`xbeesim protocols`, and its dissector under tshark."""

import itertools
import json
import re
import subprocess

from harness import Case, main, select
from manual import examples, run_example


def cast(*roles):
    return [{"name": role, "role": role} for role in roles]


# A short match of each protocol. In 2017 a lost packet puts the cipher out of step.
MATCHES = {
    "me218c-2014": {"nodes": cast("coach", "player", "field"),
                    "script": [{"at": "0.5s", "node": "coach", "do": "pair"},
                               {"at": "0.6s", "node": "coach", "do": "set", "speed": -5},
                               {"at": "2s", "do": "tag_detected", "color": "green"}]},
    "me218c-2008": {"nodes": [{"name": role, "role": role, "with": {"ibutton": "4A17"}}
                              for role in ("helm", "craft")] + cast("admiral"),
                    "script": [{"at": "1s", "do": "start_game"}, {"at": "2s", "do": "ping"},
                               {"at": "3s", "do": "stand_down", "to": "craft"}]},
    "me218c-2017": {"nodes": cast("farmer", "dog"),
                    "script": [{"at": "0.5s", "do": "pair"},
                               {"at": "2s", "do": "drop", "from": "farmer"},
                               {"at": "3.5s", "do": "drop_ack", "from": "farmer"}]},
    "me218c-2022": {"nodes": cast("pilot", "tug"),
                    "script": [{"at": "0.5s", "node": "pilot", "do": "pair"},
                               {"at": "1s", "node": "pilot", "do": "set", "yaw": -64}]},
    "me218c-2016": {"nodes": cast("pac", "lobbyist"),
                    "script": [{"at": "0.5s", "do": "pair"},
                               {"at": "1s", "node": "pac", "do": "set", "turn": -9}]},
    "me218c-2026": {"nodes": cast("controller", "boat"), "script": [{"at": "0.5s", "do": "pair"}]},
    "secon-2013": {"nodes": cast("base", "mobile")},
}

ODDITIES = {
    "format": 1, "name": "odd one", "title": "Quotes \" and \\ and ]] and \u00e9",
    "roles": {"a": {}, "b": {}},
    "messages": {
        "Wide": {"from": "a", "header": "0x01", "help": "\"); error(\"escaped", "fields": {
            "big": {"byte": 1, "type": "u32"}, "low": {"byte": 5, "type": "i32"},
            "little": {"byte": 9, "type": "i16", "byte_order": "little"},
            "sum": {"byte": 11, "check": "inverted_sum"}}},
        "Data": {"from": "a", "header": "0x02", "fields": {
            "fuel": {"byte": 1, "bits": [3, 0]},
            "guard": {"byte": 1, "bits": [7, 4], "complement_of": "fuel"}}},
        "Who": {"from": "a", "header": "0x03", "fields": {
            "owner": {"byte": 1, "type": "address"}, "xor": {"byte": 3, "check": "xor"}}}}}


def abbreviate(name):
    return re.sub("[^a-z0-9]", "_", name.lower())


class Listing(Case):
    def tables(self, *words):
        lines = self.xbeesim("protocols", "--json", *words).stdout.splitlines()
        return [json.loads(line) for line in lines]

    def test_every_name_in_the_tables_is_listed(self):
        index = self.xbeesim("protocols").stdout
        for protocol in self.tables():
            self.assertRegex(index, f"(?m)^{protocol['name']} ")
            listing = self.xbeesim("protocols", protocol["name"]).stdout
            self.assertLessEqual(max(map(len, listing.splitlines())), 80)
            names = [x["id"] for x in protocol["rules"]]
            names += [x["name"] for key in ("roles", "messages", "settings") for x in protocol[key]]
            names += [x["name"] for m in protocol["messages"] for x in m["fields"]]
            names += [x["do"] for role in protocol["roles"] for x in role["actions"]]
            names += [x["name"] for role in protocol["roles"] for x in role["with"]]
            for name in names:
                self.assertRegex(listing, rf"(?m)^ +([\d.-]+ +)?{re.escape(name)}\s")

    def test_it_says_what_the_document_does(self):
        listing = " ".join(self.xbeesim("protocols", "me218c-2014").stdout.split())
        for words in (r"REQ_PAIR coach to all, 2 bytes, broadcast", r"1\.3-0 jersey",
                      r"1\.4 color [^(]*\(?0 to 1: 0 red, 1 green",
                      r"timeout [^(]*\([^)]*default 1s\)"):
            self.assertRegex(listing, words)

    def test_wrong_use_is_refused(self):
        for words, cure in ((["2014"], "me218c-2014"), (["--dissector"], "name a protocol"),
                            (["a", "b"], "one protocol"), (["absent.json"], "absent.json")):
            self.assertIn(cure, self.xbeesim("protocols", *words, status=2).stderr)


class Dissector(Case):
    def setUp(self):
        super().setUp()
        self.need("tshark")

    def tshark(self, *words):
        done = subprocess.run(["tshark", "-n", "-r", "air.pcap", "-X", "lua_script:it.lua", *words],
                              cwd=self.dir, env=dict(self.env, HOME=str(self.dir)), text=True,
                              capture_output=True, timeout=120, check=True)
        self.assertNotIn("Lua", done.stderr + done.stdout)
        return done.stdout

    def capture(self, protocol, match, mac_mode):
        nodes = [{**node, "radio": {"MM": mac_mode}} for node in match["nodes"]]
        return self.play({"protocol": protocol, "duration": "5s", **match, "nodes": nodes},
                         "--pcap", "air.pcap", status=None)

    def check(self, protocol, match, *words):
        """tshark must make of each packet on the air what the log made of it at the UART."""
        self.write("it.lua", self.xbeesim("protocols", protocol, "--dissector", *words).stdout)
        tables = json.loads(self.xbeesim("protocols", protocol, "--json", *words).stdout)
        prefix = "xbee_" + abbreviate(tables["name"])
        for mac_mode in "0", "2":
            sent = select(self.capture(protocol, match, mac_mode), "tx")
            frames = json.loads(self.tshark("-Y", "wpan.frame_type == 1", "-T", "json",
                                            "-J", prefix))
            seen = {}
            for each in frames:
                tree = each["_source"]["layers"][prefix]
                self.assertEqual(f"{prefix}.digi_counter" in tree, mac_mode == "0")
                self.assertNotIn(f"{prefix}.problem", json.dumps(tree))
                seen.setdefault(tree[f"{prefix}.data"].replace(":", "").upper(), tree)
            self.assertGreaterEqual(len({e.get("message") for e in sent}), 3)
            # A transparent radio may put several messages in one packet.
            for (t_us, _), events in itertools.groupby(sent, lambda e: (e["t_us"], e["node"])):
                events = list(events)
                if t_us < 4900000:
                    tree = seen["".join(e["hex"] for e in events)]
                    self.check_message(prefix, tables, events[-1], tree)

    def check_message(self, prefix, tables, event, tree):
        self.assertEqual(tree[f"{prefix}.message"], event["message"], event)
        fields = {f["name"]: f for m in tables["messages"] if m["name"] == event["message"]
                  for f in m["fields"]}
        for name, value in event["fields"].items():
            key = f"{prefix}.{abbreviate(event['message'])}.{abbreviate(name)}"
            shown = tree[f"{prefix}.message_tree"][key]
            if fields[name]["kind"] == "bytes":
                self.assertEqual(shown.replace(":", "").upper(), value)
            else:
                value = fields[name].get("names", {}).get(value, value)
                self.assertEqual(int(shown, 0), int(str(value), 0), (key, event))

    def test_every_built_in_protocol_with_and_without_the_digi_header(self):
        for name in re.findall(r"(?m)^\S+", self.xbeesim("protocols").stdout):
            with self.subTest(name):
                self.check(name, MATCHES[name])

    def test_every_kind_of_field_in_a_description(self):
        self.write("odd.json", ODDITIES)
        messages = {"Wide": {"big": 4000000000, "low": -2000000000, "little": -300},
                    "Data": {"fuel": 5}, "Who": {"owner": "0xBEEF"}}
        script = [{"at": f"{i}s", "do": "send", "node": "a", "to": "b", "message": name,
                   "fields": fields} for i, (name, fields) in enumerate(messages.items())]
        nodes = [{**node, "puppet": True} for node in cast("a", "b")]
        self.check("odd.json", {"nodes": nodes, "script": script})

    def test_faults_are_flagged_and_the_manual_example_runs(self):
        match = MATCHES["me218c-2014"]
        wrong = [{"at": f"{3.05 + i / 10:.2f}s", "node": "field", "do": "send",
                  "to": "broadcast", "hex": data} for i, data in enumerate(["07 85", "99"])]
        self.capture("me218c-2014", {**match, "script": match["script"] + wrong}, "0")
        self.write("it.lua", self.xbeesim("protocols", "me218c-2014", "--dissector").stdout)
        self.assertEqual(self.tshark("-2", "-Y", "xbee_me218c_2014.problem", "-T", "fields", "-e",
                                     "_ws.expert.message").splitlines(),
                         ["reserved should be 0x00", "No message of me218c-2014"])
        self.write("match.json", {"protocol": "me218c-2014", "duration": "1s", **match,
                                  "script": match["script"][:1]})
        self.assertRegex(run_example(self, examples("xbeesim-protocols.1")[0]),
                         r"Broadcast +me218c-2014 \d+ REQ_PAIR jersey=1 color=red\n$")


if __name__ == "__main__":
    main()
