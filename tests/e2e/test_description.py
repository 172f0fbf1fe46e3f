"""Descriptions as a teaching assistant meets them: the manual, the errors and the commands."""

import copy
import json
import re

from daemon import LiveCase, frame
from described import FOLDER, SHIPPED, description
from harness import SOURCE, Case, main, select
from manual import run_example

GONE = object()


def changed(document, changes):
    """A copy with each dotted key set to its value, or removed for GONE."""
    document = copy.deepcopy(document)
    for keys, value in changes.items():
        *way, last = [int(key) if key.isdigit() else key for key in keys.split(".")]
        parent = document
        for key in way:
            parent = parent[key]
        if value is GONE:
            del parent[last]
        else:
            parent[last] = value
    return document


def couple(protocol, initiator, responder, **more):
    return {"protocol": str(protocol), "duration": "3s",
            "nodes": [{"name": "a", "role": initiator}, {"name": "b", "role": responder}],
            "script": [{"at": "1s", "node": "a", "do": "pair"}], **more}


def packets(events, node):
    return [event["hex"] for event in select(events, "tx", node=node)]


DRIVE, HELM = "messages.Drive.fields.", "messages.HELM.fields."
# The changes, the key that is blamed, and words of the cure.
MISTAKES = {
    "me218c-2025": [
        ({"format": 2}, "format", "install a newer one"),
        ({"name": GONE}, "", '"name" is missing; add it'),
        ({"name": "a/b"}, "name", "cannot be a name"),
        ({"title": "a\nb"}, "title", "should be one line"),
        ({"title": "x" * 301}, "title", "over the limit of 300"),
        ({"mesages": {}}, "mesages", 'did you mean "messages"?'),
        ({"roles": ["boat"]}, "roles", "should be an object by name"),
        ({"roles": {}}, "roles", "add a role"),
        ({"roles.Boat": {}}, "roles.Boat", 'same name as "boat"'),
        ({"roles.referee": {}}, "roles.referee", "choose another name"),
        ({"roles.node": {}}, "roles.node", "already means something"),
        ({f"roles.r{i}": {} for i in range(7)}, "roles.r6", "over the limit of 8 roles"),
        ({"roles.boat.address": "0x2087"}, "roles.boat.address", 'outside "addresses"'),
        ({"roles.boat.addresses": ["2", "1"]}, "roles.boat.addresses", "lower address first"),
        ({"roles.boat.addresses.1": "FFFF"}, "roles.boat.addresses[1]", '"0xFFFD"'),
        ({"radio.frame_id": "some"}, "radio.frame_id", '"nonzero"'),
        ({"radio.options": "0x02"}, "radio.options", 'give "0x00"'),
        ({"messages.Pair.from": "controler"}, "messages.Pair.from", 'did you mean "controller"?'),
        ({"messages.Pair.header": 2}, "messages.Pair.header", "write hex in quotes"),
        ({"messages.<b>": {}}, "messages.<b>", "cannot be a name"),
        ({"messages.Nil": {"from": "boat"}}, "messages.Nil", 'give it a "header"'),
        ({"messages.Drive.length": 3}, "messages.Drive.length", "less than the 4 bytes"),
        ({DRIVE + "y.byte": 0}, DRIVE + "y", "count bytes from 0, the header included"),
        ({DRIVE + "x.byte": 1}, DRIVE + "x", 'overlaps "y" in byte 1'),
        ({DRIVE + "x.byte": GONE}, DRIVE + "x", '"byte" is missing'),
        ({DRIVE + "x.byte": 99, DRIVE + "x.type": "u16"}, DRIVE + "x", "past the 100 bytes"),
        ({DRIVE + "x.type": "uint8"}, DRIVE + "x.type", "u8"),
        ({DRIVE + "x.default": 256}, DRIVE + "x.default", "from 0 to 255"),
        ({DRIVE + "x.default": "7F"}, DRIVE + "x.default", "hex with its 0x"),
        ({DRIVE + "x.length": 2}, DRIVE + "x.length", '"type": "bytes"'),
        ({DRIVE + "x.constant": 1}, DRIVE + "x.default", "already says what the field holds"),
        ({DRIVE + "dump.bit": 8}, DRIVE + "dump.bit", "from 0 to 7"),
        ({DRIVE + "team.bits": 6}, DRIVE + "team.bits", "such as [7, 4]"),
        ({DRIVE + "team.range": [0, 1], DRIVE + "team.constant": 1}, DRIVE + "team.constant",
         "keep one"),
        ({DRIVE + "team.values": {"a": 1, "b": 1}}, DRIVE + "team.values.b", 'already "a"'),
        ({DRIVE + "at": {"byte": 4}}, DRIVE + "at", 'such as "my_at"'),
        ({DRIVE + "boat": {"byte": 4}}, DRIVE + "boat", "rename this field"),
        ({"messages.Charge.header": "0x02"}, "messages.Pair", "cannot be told apart from Charge"),
        ({"messages.Charge level.fields.charge.range": GONE}, "messages.Charge level",
         'give a field a "range"'),
        ({"messages.Charge.header": GONE, "messages.Charge.fields": {"n": {"byte": 0}}},
         "messages.Charge", "cannot be told apart from Drive"),
        ({"pairing": GONE}, "heartbeat", 'goes with "pairing"'),
        ({"heartbeat": GONE}, "", '"heartbeat" is missing'),
        ({"pairing.request": "Pear"}, "pairing.request", "unknown message"),
        ({"pairing.accept": "Drive"}, "pairing.accept", "another role must accept"),
        ({"pairing.match": ["x"]}, "pairing.match[0]", 'Pair has no field "x"'),
        ({"pairing.key": "Drive"}, "pairing.key", '"type": "bytes"'),
        ({"pairing.busy": "Pair reply"}, "pairing.accept", 'sent as "busy" would be taken'),
        ({"pairing.endings": ["Drive"]}, "pairing.endings[0]", "Drive sent as the control"),
        ({"heartbeat.pace": "periodic"}, "pairing.accept_replies", '"pace": "reply"'),
        ({"pairing.accept": "Charge level", "pairing.accept_replies": GONE},
         "pairing.partner_request", "accept with a message of its own"),
        ({"heartbeat.status": "Drive"}, "heartbeat.status", 'give it "from": "boat"'),
        ({"heartbeat.control": "Pair"}, "heartbeat.control", "a message of its own"),
        ({"cipher": {"error": "Pair reply"}}, "pairing", '"key" is missing'),
        ({"counter.full": 151}, "counter.full", "from 1 to 150"),
        ({"counter.per_second": GONE}, "counter.spent_by", '"per_second": 10'),
        ({"counter.refill": "Drive"}, "counter.refill", "would be taken for this"),
        ({"counter.action": "drop"}, "counter.action", 'already an action "drop"'),
        ({"actions": {"charge": {"unpair": "boat"}}}, "actions.charge", "already an action"),
        ({"actions": {"go": {}}}, "actions.go", 'either "message"'),
        ({"actions": {"go": {"message": "Pair"}}}, "actions.go", "belongs to the handshake"),
        ({"actions": {"go": {"unpair": "boat", "lock_out": True}}}, "settings",
         '"lockout" is missing'),
        ({"settings": GONE}, "", '"settings" is missing'),
        ({"settings.timeout": 4}, "settings.timeout", '"4s" or "4ms"'),
        ({"settings.timeout": "300ms"}, "settings.timeout", "under two periods"),
        ({"settings.lockout": "1s"}, "settings.lockout", 'goes with "lock_out"'),
        ({"rules": {"late_timout": "off"}}, "rules.late_timout", 'did you mean "late_timeout"?'),
        ({"versions": {"2": {}}}, "", '"version" is missing'),
    ],
    "regatta": [
        ({"messages.SECRET.fields.key.length": 7}, "messages.HELM", "by its length alone"),
        ({"messages.SECRET.fields.key.length": 65}, "pairing.key", "up to 64"),
        ({HELM + "check.over": [1, 7]}, HELM + "check", "leaves out byte 7"),
        ({HELM + "check.over": [8, 9]}, HELM + "check.over", "last byte, which is 7"),
        ({"messages.HELM.header": GONE, HELM + "check.check": GONE, HELM + "check.over": GONE},
         "cipher", 'give it a "header"'),
        ({"messages.HAIL.fields.caller.equals": "receiver"}, "messages.HAIL.fields.caller.equals",
         "a broadcast has no one receiver"),
        ({"messages.ANSWER.fields.nonce.echo": "nonce"}, "messages.ANSWER.fields.nonce.echo",
         "name the message too"),
        ({"messages.ANSWER.fields.nonce.echo": "HAIL.sail"}, "messages.ANSWER.fields.nonce.echo",
         "give both the same"),
        ({"messages.ANSWER.fields.nonce.echo": "LOG.wind"}, "messages.ANSWER.fields.nonce.echo",
         "that skipper sends"),
        ({"pairing.busy.fields.verdict": 3}, "pairing.busy.fields.verdict", "is never 3"),
        ({"pairing.busy.fields": {"nonce": 1}}, "pairing.busy.fields.nonce", "is an echo"),
        ({"pairing.partner_request": "ignore"}, "pairing.partner_request", 'remove "busy"'),
        ({"pairing.refuse_last_partner": True}, "pairing.refuse_last_partner", "keep this or"),
        ({"counter.level": "depth"}, "counter.level", "runs from 0"),
        ({"messages.AYE.to": GONE}, "messages.AYE", '"to" is missing'),
        ({"actions.penalty.acknowledge": "GARBLED"}, "actions.penalty.acknowledge",
         '"to": "marshal"'),
        ({"actions.protest.acknowledge": "AYE"}, "actions.protest.acknowledge", "officiates"),
        ({"versions": {"2": {"heartbeat": {"control": "HELM", "status": "LUG"}}}},
         "versions.2.heartbeat.status", 'did you mean "LOG"?'),
    ],
}


class Errors(Case):
    def test_each_mistake_gets_its_line_key_and_cure(self):
        cases = [(changed(description(name), changes), key, cure)
                 for name, mistakes in MISTAKES.items() for changes, key, cure in mistakes]
        for number, (document, _, _) in enumerate(cases):
            self.write(f"bad/{number:03}.json", document)
        done = self.xbeesim("check", "bad", status=2)
        self.assertEqual(done.stdout, "")
        for number, (line, (_, key, cure)) in enumerate(zip(done.stderr.splitlines(), cases)):
            with self.subTest(key=key, cure=cure):
                place = re.match(rf"xbeesim: (bad/{number:03}\.json):(\d+): {re.escape(key)}", line)
                self.assertTrue(place, line)
                self.assertIn(cure, line)
                last = key.rpartition(".")[2]
                if last and "[" not in last:
                    text = (self.dir / place[1]).read_text().splitlines()[int(place[2]) - 1]
                    self.assertIn(f'"{last}":', text)

    def test_every_command_names_the_description_and_not_the_scenario(self):
        self.write("sub/p.json", '{"name": "p",\n"roles": {"a": {}},\n"messages": 7}')
        self.write("sub/s.json", couple("p.json", "a", "b"))
        for words in (["run", "sub/s.json"], ["check", "sub/s.json"], ["serve", "sub/s.json"],
                      ["protocols", "sub/p.json"], ["decode", "--protocol", "sub/p.json"]):
            self.assertRegex(self.xbeesim(*words, status=2).stderr,
                             r"^xbeesim: sub/p\.json:3: messages: should be an object")

    def test_a_protocol_that_is_not_there_is_the_scenarios_fault(self):
        for name, words in (("me218c-2O26", 'did you mean "me218c-2026"?'),
                            ("p.json", "cannot open the description p.json: No such file")):
            self.write("s.json", couple(name, "a", "b"))
            self.assertRegex(self.xbeesim("run", "s.json", status=2).stderr,
                             rf"s\.json:2: protocol: .*{re.escape(words)}")

    def test_a_scenario_is_not_taken_for_a_description(self):
        self.write("s.json", couple("s.json", "a", "b"))
        self.assertIn("this is a scenario", self.xbeesim("run", "s.json", status=2).stderr)

    def test_a_file_over_the_limit_is_refused(self):
        self.write("p.json", dict(description("me218c-2025"), comment="x" * 2**20))
        for command in "check", "protocols":
            self.assertIn("limit of 1 MiB", self.xbeesim(command, "p.json", status=2).stderr)

    def test_the_largest_description_is_read(self):
        fields = {f"f{i}": {"byte": 1 + i, "values": {"a": 0, "b": 9}} for i in range(64)}
        messages = {f"m{i}": {"from": "a", "header": f"{i:02X}", "length": 100, "fields": fields}
                    for i in range(64)}
        self.write("p.json", {"name": "big", "roles": {"a": {}, "b": {}}, "messages": messages})
        self.assertIn("64 messages", self.xbeesim("check", "p.json").stdout)


class Files(Case):
    def test_check_takes_a_folder_of_both_kinds(self):
        self.write("year/p.json", description("me218c-2025"))
        self.write("year/s.json", couple("p.json", "controller", "boat"))
        self.assertEqual(self.xbeesim("check", "year").stdout.splitlines(), [
            "year/p.json: ok; protocol me218c-2025, 2 roles, 5 messages, 25 rules",
            "year/s.json: ok; 2 nodes, 1 step, 0 expectations"])
        self.xbeesim("run", "year")

    def test_it_may_be_saved_as_people_save_it(self):
        clean = (SOURCE / "protocols" / "me218c-2016.json").read_text()
        typed = "// Café\n" + clean.replace('"45s"}', '"45s",},').replace('"pac"', '"PAC"')
        typed = typed.replace('"red"', '"Red"').replace('"key": "Key"', '"key": "KEY"')
        wanted = self.xbeesim("protocols", "me218c-2016", "--json").stdout
        for encoding in "utf-8-sig", "utf-16", "utf-16-be", "cp1252":
            self.write("p.json", typed.replace("\n", "\r\n").encode(encoding))
            self.assertEqual(self.xbeesim("protocols", "p.json", "--json").stdout, wanted)

    def test_the_log_carries_the_description_and_needs_no_file(self):
        path = self.write("p.json", description("me218c-2025"))
        events = self.play(couple("p.json", "controller", "boat"))
        self.assertEqual(events[0]["description"], description("me218c-2025"))
        path.unlink()
        self.xbeesim("report", "log.jsonl", "--out", "report.html")
        self.xbeesim("replay", "log.jsonl", "--out", "again.json")
        self.assertIn("paired with", self.xbeesim("run", "again.json").stdout)

    def test_shipped_ones_have_names_and_short_files(self):
        listed = self.xbeesim("protocols").stdout
        for name in SHIPPED:
            path = SOURCE / "protocols" / f"{name}.json"
            self.assertIn(f"\n{name} ", listed)
            self.assertEqual(self.xbeesim("protocols", name.upper(), "--json").stdout,
                             self.xbeesim("protocols", path, "--json").stdout)
            self.assertLess(len(path.read_text().splitlines()), 100)


class Manual(Case):
    def test_the_steps_work_as_they_are_written(self):
        page = (SOURCE / "man" / "xbeesim-protocol.5").read_text()
        document, printed = {}, ""
        for block in re.findall(r"^\.Bd -literal.*?\n(.*?)^\.Ed", page, re.M | re.S):
            if block[0] in '{"':
                document.update(json.loads(block if block[0] == "{" else "{" + block + "}"))
                self.write("rover.json", document)
            else:
                printed += run_example(self, block)
        self.assertRegex(printed, r"DRIVE(?s:.*)speed\W+-10(?s:.*)gear\W+high")
        self.assertIn("rover   paired with remote", printed)
        self.assertIn("counter.json, 20 seeds", printed)
        self.assertIn("Section 4 allows", self.xbeesim("protocols", "rover.json").stdout)

    def test_it_has_every_key_of_the_schema(self):
        page = (SOURCE / "man" / "xbeesim-protocol.5").read_text()
        schema = json.loads((SOURCE / "schemas" / "protocol.schema.json").read_text())
        for part in [schema, *schema["definitions"].values()]:
            for key in set(part.get("then", part).get("properties", [])) - {"comment"}:
                self.assertRegex(page, rf"(Cm|,) {re.escape(key)}\b")


class Bytes(Case):
    """Each packet here was worked out by hand from its description."""

    def test_2016_enciphers_sums_and_echoes(self):
        scenario = couple("me218c-2016", "pac", "lobbyist")
        scenario["nodes"][0]["with"] = {"number": 5, "color": "blue", "forward": -2, "turn": 16,
                                        "special": 1}
        scenario["nodes"][1]["with"] = {"number": 5}
        events = self.play(scenario)
        request, key, *controls = map(bytes.fromhex, packets(events, "a"))
        self.assertEqual((request.hex(), key[0], len(key)), ("0085", 1, 33))
        self.assertGreater(len(controls), 7)
        plain = bytes.fromhex("02 FE 10 04 14") * len(controls)
        self.assertEqual(b"".join(controls), bytes(a ^ b for a, b in zip(plain, key[1:] * 2)))
        echoes = [f"0301{control[4]:02X}" for control in controls]
        self.assertEqual(packets(events, "b")[:9], ["030100", "030100"] + echoes[:7])

    def test_2018_complements_its_fuel_and_echoes_the_buttons(self):
        scenario = couple(FOLDER / "me218c-2018.json", "ansible", "ship")
        scenario["nodes"][0]["with"] = {"color": "red", "shoot": 1, "special": 1}
        scenario["script"].append({"at": "0s", "node": "b", "do": "set", "fuel": 9})
        events = self.play(scenario)
        self.assertEqual(packets(events, "a")[:2], ["0101", "037F7F7F7F05"])
        self.assertEqual(packets(events, "b")[:2], ["02", "046905"])

    def test_2018_takes_only_its_home_colour_when_empty(self):
        for home, pairings in ("red", 2), ("blue", 0):
            scenario = couple(FOLDER / "me218c-2018.json", "ansible", "ship")
            scenario["nodes"][0]["with"] = {"color": "red"}
            scenario["script"].append({"at": "0s", "node": "b", "do": "set", "fuel": 0,
                                       "color": home})
            self.assertEqual(len(select(self.play(scenario), "paired")), pairings)

    def test_2025_answers_its_first_five_with_the_sentinel(self):
        events = self.play(couple(FOLDER / "me218c-2025.json", "controller", "boat"))
        self.assertEqual(packets(events, "b")[:6], ["FF"] * 5 + ["96"])

    def test_2026_spends_and_charges_by_its_version(self):
        for version, levels in (150, [148, 146, 144, 150]), (100, [100, 100, 99, 100]):
            scenario = couple("me218c-2026", "controller", "boat", settings={"version": version})
            scenario["nodes"][0]["with"] = {"y": 0, "x": 0, "smacker": 1}
            scenario["script"].append({"at": "1.55s", "do": "charge"})
            seen = [int(level, 16) for level in packets(self.play(scenario), "b")[1:5]]
            # Time spends half a unit between Drives, and may round either way.
            for got, wanted in zip(seen, levels):
                self.assertAlmostEqual(got, wanted, delta=version == 100, msg=seen)

    def test_2021_is_told_apart_by_length(self):
        scenario = {"protocol": str(FOLDER / "me218c-2021.json"), "duration": "1s",
                    "nodes": [{"name": name, "role": "station"} for name in "ab"],
                    "script": [{"at": "0s", "do": "send", "node": "a", "to": to, "hex": data}
                               for to, data in (("b", "013412" + "00" * 7),
                                                ("broadcast", "410201" + "00" * 8))]}
        heard = select(self.play(scenario), "rx", node="b")
        self.assertEqual([(e["message"], e["fields"]["hull"]) for e in heard],
                         [("TEAM", 0x1234), ("FLEET", 0x0102)])
        self.assertEqual(heard[1]["fields"]["team"], 2)

    def test_wide_signed_and_named_fields(self):
        scenario = couple(FOLDER / "regatta.json", "skipper", "yacht")
        scenario["nodes"][0]["with"] = {"fleet": "west", "rudder": -2, "heading": 0x01020304}
        scenario["nodes"][1]["with"] = {"fleet": "west", "depth": -3, "buoy": "a"}
        events = self.play(scenario)
        self.assertEqual(packets(events, "a")[0], "10 0201 09 02 4D".replace(" ", ""))
        self.assertEqual(select(events, "tx", message="HELM")[0]["plain"], "13FFEA0403020111")
        self.assertEqual(packets(events, "b")[:2], ["11014D", "14FDFFFFFF78021067"])

    def test_a_value_with_no_name_is_out_of_range(self):
        scenario = couple(FOLDER / "regatta.json", "skipper", "yacht")
        scenario["script"] = [{"at": "0s", "do": "send", "node": "a", "to": "broadcast",
                               "message": "HAIL", "fields": {"fleet": 3}}]
        [violation] = select(self.play(scenario, status=1), "violation")
        self.assertEqual((violation["node"], violation["rule"]), ("a", "range"))


class OnAPty(LiveCase):
    def attach_as(self, role):
        nodes = [{"name": "controller", "address": "0x2183", "role": "controller",
                  "with": {"boat": "boat", "y": 200, "collector": 1}},
                 {"name": "boat", "address": "0x2082", "role": "boat"}]
        next(node for node in nodes if node["role"] == role)["pty"] = True
        daemon = self.serve({"protocol": "me218c-2026", "nodes": nodes,
                             "settings": {"timeout": "60s", "request_timeout": "60s"}})
        return daemon, self.attach(daemon, role)

    def test_the_2026_boat_sends_the_tabled_bytes(self):
        _, port = self.attach_as("controller")
        for sent, answer in (("02 2183 00", 0xFF), ("00 7F 7F 00", 150), ("00 FF 7F 02", 148),
                             ("02 2183 00", 0xFF), ("00 7F 00 00", 147), ("01 00 00 00", 150)):
            port.write(frame("01 00 2082 01" + sent))
            self.assertEqual(port.read(10), frame(f"81 2082 28 00 {answer:02X}"))

    def test_the_2026_controller_sends_the_tabled_bytes(self):
        daemon, port = self.attach_as("boat")

        def next_other_than(data):
            while (body := port.read_type(0x81)) == bytes.fromhex("81 2183 28 00" + data):
                pass
            return body[5:].hex(" ")

        self.xbeesim("ctl", "--dir", daemon.dir, "pair")
        self.assertEqual(port.read(13), frame("81 2183 28 00 02 2183 00"))
        port.write(frame("01 00 2183 01 FF"))
        self.assertEqual(next_other_than("02 2183 00"), "00 c8 7f 01")
        self.xbeesim("ctl", "--dir", daemon.dir, "charge")
        self.assertEqual(next_other_than("00 C8 7F 01"), "01 00 00 00")
        sent = select(daemon.events(), "tx", node="controller")
        self.assertEqual({(event["frame_id"], event["options"]) for event in sent}, {(0, 1)})


if __name__ == "__main__":
    main()
