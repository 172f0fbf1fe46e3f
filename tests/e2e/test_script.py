"""Steps, triggers and expectations, in virtual time.

At 9600 baud a byte takes 1041.67 us, so the 10-byte frame of a 1-byte packet takes 10417.
"""

from harness import Case, main, select

FRAME_US = 10417


def scenario(script=(), expect=(), **more):
    return {"duration": "1s", "nodes": [{"name": name} for name in "abc"],
            "script": list(script), "expect": list(expect), **more}


def send(at, node="a", to="b", data="01", **more):
    return {"at": at, "do": "send", "node": node, "to": to, "hex": data, **more}


def times(events, event, **keys):
    return [e["t_us"] for e in select(events, event, **keys)]


def heard(events, node="b"):
    return [e["hex"] for e in select(events, "rx", node=node)]


class Steps(Case):
    def test_steps_go_by_time_and_then_as_written(self):
        events = self.play(scenario([send("200ms", data="03"), send("100ms", data="01"),
                                     send("0.1s", data="02")]))
        self.assertEqual(heard(events), ["01", "02", "03"])
        self.assertAlmostEqual(times(events, "tx")[0], 100000 + FRAME_US, delta=1)

    def test_every_includes_until(self):
        events = self.play(scenario([send("100ms", every="200ms", until="500ms"),
                                     send("0.8s", every="100ms")]))
        self.assertEqual(times(events, "action"),
                         [100000, 300000, 500000, 800000, 900000, 1000000])

    def test_a_trigger_waits_its_delay_and_stops_after_its_times(self):
        answer = {"on": {"event": "rx", "node": "b"}, "delay": "250ms", "times": 2,
                  "do": "send", "node": "b", "to": "a", "hex": "02"}
        events = self.play(scenario([send("0s", every="100ms"), answer]))
        self.assertEqual(times(events, "action", node="b"),
                         [t + 250000 for t in times(events, "rx", node="b")[:2]])

    def test_destinations(self):
        events = self.play(scenario([send("0s", to="broadcast"), send("0.1s", to="0x0003"),
                                     send("0.2s", to="0013A200 40000002"),
                                     send("0.3s", to="0xBEEF", frame_id=9, options="01")]))
        self.assertEqual([e["peer"] for e in select(events, "tx")],
                         ["broadcast", "c", "b", "0xBEEF"])
        self.assertEqual(len(select(events, "tx_status", frame_id=9, status=0)), 1)

    def test_write_goes_to_the_radio_as_it_is(self):
        events = self.play(scenario([
            {"at": "0s", "do": "write", "node": "a", "hex": "7E 00 06 01 63 00 02 00 41 58"},
            {"at": "0.1s", "do": "write", "node": "a", "hex": "7E 00 06 01 63 00 02 00 41 59"}]))
        self.assertEqual(heard(events), ["41"])
        self.assertEqual(len(select(events, "bad_frame", node="a")), 1)

    def test_each_way_of_naming_a_link(self):
        probes = [send("0.1s", "a", "b", "AB"), send("0.2s", "b", "a", "BA"),
                  send("0.3s", "a", "c", "AC"), send("0.4s", "c", "b", "CB")]
        for link, passed in [({"nodes": ["a", "b"]}, ["AC", "CB"]),
                             ({"from": "a", "to": "b"}, ["BA", "AC", "CB"]),
                             ({"to": "b"}, ["BA", "AC"]), ({"node": "a"}, ["CB"])]:
            for name, more in [("cut", {}), ("air", {"packet_loss": 1})]:
                with self.subTest(f"{name} {link}"):
                    events = self.play(scenario([{"at": "0s", "do": name, **link, **more}]
                                                + probes))
                    self.assertEqual([e["hex"] for e in select(events, "rx")], passed)

    def test_for_undoes_a_cut_and_a_power_off(self):
        for step in {"do": "cut", "nodes": ["a", "b"]}, {"do": "power_off", "node": "b"}:
            events = self.play(scenario([{"at": "0.1s", "for": "0.3s", **step},
                                         send("0.2s", data="01"), send("0.7s", data="02")]))
            self.assertEqual(heard(events), ["02"])
            self.assertEqual(times(events, "action")[2], 400000)

    def test_faults_take_their_parameters(self):
        plain = times(self.play(scenario([send("0.1s")])), "rx")
        for step, wanted in [({"do": "drop"}, []), ({"do": "drop", "from": "c"}, ["01"]),
                             ({"do": "duplicate"}, ["01", "01"]),
                             ({"do": "corrupt", "offset": 0, "mask": "F0"}, ["F1"]),
                             ({"do": "jam", "for": "1s"}, []),
                             ({"do": "jam", "for": "1s", "channel": "0x14"}, ["01"]),
                             ({"do": "delay", "by": "0.3s"}, ["01"])]:
            with self.subTest(step):
                events = self.play(scenario([{"at": "0s", **step}, send("0.1s")]))
                self.assertEqual(heard(events), wanted)
        self.assertEqual(times(events, "rx"), [plain[0] + 300000])

    def test_move_changes_the_signal(self):
        nodes = [{"name": "a", "position": [0, 0]}, {"name": "b", "position": [10, 0]}]
        move = {"at": "0.5s", "do": "move", "node": "b", "position": [0, 100]}
        events = self.play(scenario([send("0s"), move, send("0.6s")], nodes=nodes))
        self.assertEqual([e["rssi"] for e in select(events, "rx")], [-60, -80])

    def test_a_node_that_is_off_refuses_and_the_run_goes_on(self):
        events = self.play(scenario([{"at": "0s", "do": "power_off", "node": "a"}, send("0.1s")]))
        self.assertIn("a is switched off", select(events, "outcome", ok=False)[0]["text"])
        self.assertEqual(select(events, "tx"), [])


class Expectations(Case):
    SCRIPT = [send("100ms", every="100ms", until="300ms"), {"at": "450ms", "do": "restore"}]

    def test_both_sides_of_each_bound(self):
        sent, later = {"event": "action", "do": "send"}, {"event": "action", "do": "restore"}
        cases = [
            (sent, True), ({**sent, "node": "b"}, False), ({"node": "b", "hex": "01"}, True),
            ({**sent, "count": 3}, True), ({**sent, "count": 2}, False),
            ({**sent, "count": 0}, False), ({"event": "drop", "count": 0}, True),
            ({**sent, "min": 3}, True), ({**sent, "min": 4}, False),
            ({**sent, "max": 3}, True), ({**sent, "max": 2}, False),
            ({"event": "drop", "max": 2}, True),
            ({**sent, "between": ["100ms", "200ms"], "count": 2}, True),
            ({**sent, "between": ["100.001ms", "199.999ms"]}, False),
            ({**later, "after": sent}, True), ({**sent, "after": later}, False),
            ({**sent, "after": sent, "count": 2}, True),
            ({**later, "after": sent, "within": "150ms"}, True),
            ({**later, "after": sent, "within": "149.999ms"}, False),
            ({**later, "after": sent, "within": ["250ms", "250ms"]}, True),
            ({**later, "after": sent, "within": ["251ms", "349ms"]}, False),
            ({**sent, "to": "b"}, True), ({**sent, "to": "c"}, False),
            ({"event": "rx", "peer": "0x0001", "rssi": -40}, True),
            ({"event": "rx", "hex": "0100"}, False), ({"event": "end"}, True),
        ]
        end = self.play(scenario(self.SCRIPT, [entry for entry, _ in cases]), status=1)[-1]
        self.assertEqual([(e["entry"], e["passed"]) for e in end["expect"]], cases)

    def test_a_failure_shows_what_was_wanted_the_nearest_and_the_command(self):
        wanted = {"event": "action", "do": "send", "between": ["310ms", "1s"], "comment": "late"}
        self.write("my match.json", scenario(self.SCRIPT, [wanted]))
        shown = self.xbeesim("run", "my match.json", "--seed", 5, status=1).stdout
        self.assertRegex(shown, r"expect\[0\] failed: late\n"
                                r" +wanted: +action do=send between 310ms and 1s, at least once\n"
                                r" +found: +no match\n +nearest: +0.100 +a +> send.*\n"
                                r" +0.200 .*\n +0.300 ")
        self.assertIn("run 'my match.json' --seed 5\n", shown)


class Faults(Case):
    """A COACH that was never paired sends CTRL five times a second."""

    def chatter(self, expect=(), **more):
        ctrl = {"do": "send", "node": "coach", "to": "player", "message": "CTRL", "every": "200ms"}
        return {"protocol": "me218c-2014", "duration": "20s", "expect": list(expect),
                "nodes": [{"name": "coach", "role": "coach", "puppet": True},
                          {"name": "player", "role": "player"}],
                "script": [{"at": "2s", "until": "3.8s", **ctrl},
                           {"at": "12s", "until": "12.2s", **ctrl}], **more}

    def test_repeats_fold_into_one_line_with_a_count(self):
        events = self.play(self.chatter(), status=1)
        self.assertEqual([t // 1000000 for t in times(events, "violation")], [2, 12])
        self.assertEqual([e["count"] for e in select(events, "repeats")], [9, 1])
        self.assertIn("by coach, 12 times from 2.0",
                      self.xbeesim("run", "scenario.json", status=1).stdout)

    def test_only_a_violation_that_is_expected_passes(self):
        violation = {"event": "violation", "node": "coach"}
        self.play(self.chatter([{**violation, "count": 2}]))
        self.play(self.chatter([{**violation, "between": ["0s", "3s"]}]), status=1)
        self.play(self.chatter([{"node": "coach"}]), status=1)
        self.play(self.chatter([violation, {**violation, "between": ["3s", "4s"], "count": 0}]),
                  status=1)

    def test_a_lost_packet_is_named(self):
        lossy = self.chatter([{"event": "drop", "message": "CTRL", "fields": {"speed": 0},
                               "count": 12}, {"event": "violation"}], air={"packet_loss": 1})
        self.play(lossy)
        self.assertIn("lost CTRL on its link with coach (packet_loss)",
                      self.xbeesim("run", "scenario.json").stdout)

    def test_settings_change_a_rules_severity(self):
        rule = select(self.play(self.chatter(), status=1), "violation")[0]["rule"]
        events = self.play(self.chatter(settings={"rules": {rule: "warning"}}))
        self.assertEqual(len(select(events, "warning", rule=rule)), 2)
        self.xbeesim("run", "scenario.json", "--strict", status=1)
        self.play(self.chatter(settings={"rules": {rule: "off"}}), "--strict")


if __name__ == "__main__":
    main()
