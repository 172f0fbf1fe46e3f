"""The simulated network through `xbeesim run`: traffic, captures, and agreement with ns-3."""

import json
import subprocess
import sys

from harness import SOURCE, XBEESIM, Case, main, select

sys.path.append(str(SOURCE / "tests" / "bench"))


def sender(name, address, **traffic):
    return {"name": name, "address": address, "role": "traffic", "with": traffic}


def gaps_us(events):
    return [later["t_us"] - earlier["t_us"] for earlier, later in zip(events, events[1:])]


class Traffic(Case):
    def test_it_sends_numbered_packets_at_its_rate(self):
        nodes = [sender("a", "0001", to="b", rate=10, bytes=3), {"name": "b", "address": "0002"}]
        events = self.play({"duration": "30s", "nodes": nodes})
        self.assertEqual(set(gaps_us(select(events, "tx"))), {100000})
        self.assertEqual([e["hex"] for e in select(events, "rx", node="b")][:299],
                         [f"{serial:06X}" for serial in range(299)])
        self.assertGreaterEqual(len(select(events, "tx_status", status=0)), 299)

    def test_jitter_is_a_share_of_the_period_and_the_seed_sets_the_phase(self):
        scenario = {"duration": "60s", "nodes": [sender("a", "0001", jitter=0.1)]}
        first, second = (select(self.play(scenario, "--seed", seed), "tx") for seed in (1, 2))
        self.assertEqual(first[0]["peer"], "broadcast")
        self.assertNotEqual(first[0]["t_us"], second[0]["t_us"])
        self.assertTrue(180000 <= min(gaps_us(first)) < 182000 < 218000 < max(gaps_us(first)))
        self.assertLessEqual(max(gaps_us(first)), 220000)

    def test_set_and_power_change_what_it_sends(self):
        events = self.play({
            "duration": "5s",
            "nodes": [sender("a", "0001", rate=0), {"name": "b", "address": "FFFE"}],
            "script": [{"at": "1s", "node": "a", "do": "set", "to": "b", "rate": 20, "bytes": 1},
                       {"at": "2s", "node": "a", "do": "power_off"},
                       {"at": "4s", "node": "a", "do": "power_on"}]})
        sent = select(events, "tx", peer="b", address="0013A20040000002")
        self.assertEqual(sent, select(events, "tx"))
        self.assertEqual({e["t_us"] // 1000000 for e in sent}, {1, 4})
        self.assertEqual({len(e["hex"]) for e in sent}, {2})


class Capture(Case):
    def test_tshark_reads_every_frame_with_a_good_fcs(self):
        self.need("tshark")
        self.play({
            "duration": "2s",
            "nodes": [{"name": "a", "address": "2081", "radio": {"MM": "2", "CH": "0F"}},
                      {"name": "b", "address": "FFFE", "radio": {"MM": "2", "CH": "0F"}}],
            "air": {"links": [{"from": "b", "to": "a", "rssi": -55}]},
            "script": [
                {"at": "0s", "node": "b", "do": "send", "to": "a", "hex": "41"},
                {"at": "1s", "node": "a", "do": "send", "to": "0009", "hex": "42"},
                {"at": "1.5s", "node": "a", "do": "write", "hex": "7E0006 0100FFFF0443 B9"}]},
            "--pcap", "air.pcap")
        fields = ["frame.time_epoch", "wpan.fcs_ok", "wpan.fcs", "wpan.seq_no", "wpan-tap.ch_num",
                  "wpan-tap.rss", "wpan.frame_type", "wpan.dst_pan", "wpan.dst16", "wpan.src16",
                  "wpan.src64", "data.data"]
        guessers = ["6lowpan", "zbee_nwk", "zbee_nwk_gp", "lwm"]
        printed = subprocess.run(
            ["tshark", "-r", self.dir / "air.pcap", "-T", "fields", *(f"-e{x}" for x in fields),
             *(f"--disable-protocol={x}" for x in guessers)],
            capture_output=True, text=True, check=True).stdout
        frames = [line.split("\t") for line in printed.splitlines()]
        self.assertEqual([" ".join(filter(None, frame[4:])) for frame in frames], [
            "15 -55 0x0001 0x3332 0x2081 00:13:a2:00:40:00:00:02 41",
            "15 -40 0x0002",
            *["15 -40 0x0001 0x3332 0x0009 0x2081 42"] * 4,
            "15 -40 0x0001 0xffff 0xffff 0x2081 43"])
        self.assertTrue(all(frame[1] == "1" and frame[2] for frame in frames), printed)
        self.assertEqual(frames[0][3], frames[1][3])
        self.assertEqual([round(float(frame[0]) * 1e6) for frame in frames[:3]],
                         [10417 + 320, 10417 + 320 + 24 * 32 + 192, 1010417 + 320])

    def test_a_capture_that_cannot_be_written_fails_the_run(self):
        self.write("s.json", {"duration": "1s", "nodes": [sender("a", "0001")]})
        done = self.xbeesim("run", "s.json", "--pcap", "/dev/full", status=3)
        self.assertIn("/dev/full", done.stderr)


class Fidelity(Case):
    def test_one_sender_keeps_to_the_closed_form(self):
        radio = {"radio": {"MM": "2"}}
        nodes = [sender("a", "0001", to="b", bytes=8), {"name": "b", "address": "0002"}]
        self.write("s.json", {"duration": "5s", "nodes": [node | radio for node in nodes]})
        latency = json.loads(self.xbeesim("run", "s.json", "--json").stdout)["mac_latency_us"]
        self.assertEqual(latency, {"mean": 1664, "p99": 1664})

    def test_all_twelve_cases_agree_with_ns3(self):
        import fidelity
        references = fidelity.references()
        self.assertEqual(len(references), 12)
        for workload, theirs in references.items():
            ours = fidelity.play_xbeesim(XBEESIM, workload, range(1, 4))
            self.assertTrue(fidelity.is_within_bounds(workload, ours, theirs),
                            (workload, ours, theirs))


if __name__ == "__main__":
    main()
