"""`xbeesim decode` as a command, and with a protocol."""

import re

from daemon import frame
from harness import Case, main
from manual import examples, run_example

QUERY = bytes.fromhex("7E 00 04 08 01 4E 49 5F")
KEY = bytes(range(0xA0, 0xC0))


def control(index, data):
    """A 2017 CTRL, enciphered from this index of KEY."""
    return bytes(b ^ KEY[(index + i) % 32] for i, b in enumerate(b"\x04" + data))


class Decode(Case):
    def decode(self, *words, status=0, **options):
        return re.sub(" +", " ", self.xbeesim("decode", *words, status=status, **options).stdout)

    def test_bytes_come_from_a_file_a_pipe_or_the_command_line(self):
        said = self.decode(self.write("raw.bin", QUERY))
        self.assertIn("command NI", said)
        self.assertEqual(self.decode(input=QUERY.hex()), said)
        self.assertEqual(self.decode(*QUERY.hex(" ").split()), said)
        self.assertEqual(self.decode(self.write("notepad.txt", QUERY.hex().encode("utf-16"))), said)
        self.assertIn("data 37 45\n", self.decode("--raw", "--api=0", input="7E"))

    def test_what_cannot_be_decoded_is_refused_with_a_cure(self):
        self.write("air.pcap", bytes.fromhex("4d3cb2a1") + bytes(20))
        self.write("log.jsonl", '{"t_us":0,"event":"start"}\n')
        for words, cure in ((["absent.txt"], "cannot open"), ([], "holds no bytes"),
                            (["air.pcap"], "--dissector"), (["log.jsonl"], "xbeesim report"),
                            (["--api=3"], "0 to 2"), (["--role=coach"], "needs --protocol"),
                            (["--protocol=me218c-214"], "did you mean"),
                            (["--protocol=me218c-2014", "--role=couch"], "did you mean"),
                            (["--protocol=me218c-2014", "--variant=2"], "only one version")):
            self.assertIn(cure, self.xbeesim("decode", *words, status=2).stderr)

    def test_the_manual_example(self):
        command, _, shown = examples("xbeesim-decode.1")[0].partition("\n")
        self.assertEqual(run_example(self, command.removeprefix("$ "), check=False), shown)

    def test_messages_and_their_faults_are_named(self):
        def says(data, status):
            return self.decode("--protocol=me218c-2014", frame("01 01 FFFF 04" + data).hex(),
                               status=status)
        self.assertRegex(says("03 17", 0), r"REQ_PAIR, coach to all\n(?s:.*)green \(1\)")
        self.assertIn("jersey 7\n", says("03 17", 0))
        self.assertIn("begins as REQ_PAIR, which has 2 bytes, not 3", says("03 17 00", 1))
        self.assertIn("reserved bits of byte 1", says("03 87", 1))
        self.assertIn("should be from 1 to 7", says("06 80", 1))
        self.assertIn("no message of me218c-2014", says("99", 1))
        bare = self.decode("--protocol=me218c-2014", "--api=0", input="0705\n04\n")
        self.assertEqual(re.findall(r"message (\w+)", bare), ["TAG_DETECTED", "RESET"])

    def test_a_wrong_sample_checksum_of_2022_is_put_right(self):
        said = self.decode("--protocol=me218c-2022", "7E 00 0B 81 21 42 10 00 01 7F 00 C0 00 01 4A",
                           status=1)
        self.assertIn("yaw -64\n", said)
        self.assertIn("the checksum is 0x4A, and should be 0xCA", said)

    def test_a_key_is_followed_through_losses_resends_and_resets(self):
        def heard(data, source="2081"):
            return frame(bytes.fromhex(f"81 {source} 28 00") + data)
        capture = [heard(control(0, b"\x00\x00\x00")), heard(b"\x03" + KEY),
                   heard(control(0, b"\x01\x00\x00")), heard(control(4, b"\x02\x00\x00")),
                   heard(control(4, b"\x02\x00\x00")), heard(control(12, b"\x03\x00\x00")),
                   heard(control(16, b"\x09\x00\x00"), source="2082"), frame("01 01 2081 00 05"),
                   heard(control(0, b"\x04\x00\x00"))]
        said = self.decode("--protocol=me218c-2017", self.write("dog.bin", b"".join(capture)))
        self.assertEqual(re.findall(r"deciphered 04 (..) 00 00\n key index (\d+)(,?)", said),
                         [("01", "0", ""), ("02", "4", ""), ("02", "4", ","), ("03", "12", ","),
                          ("04", "0", "")])
        self.assertEqual(said.count("a key that was not captured"), 2)

    def test_a_transparent_stream_is_cut_into_messages(self):
        report = "00 0D AC 0D AC 7A A8 D2"
        stream = self.write("mobile.bin", bytes.fromhex(f"FF {report} {report} FD 90 FD"))
        said = self.decode("--protocol=secon-2013", stream)
        self.assertEqual([x.upper() for x in re.findall(r"message (\w+)", said)],
                         ["GREETING", "REPORT", "REPORT", "ACK", "ACK"])
        self.assertIn("At byte 18: 1 byte outside any message", said)
        self.assertIn(" 3500\n", said)
        said = self.decode("--protocol=secon-2013", "--variant=2.1", "--role=mobile", status=1,
                           input=f"{report[:-2]}00\n")
        self.assertIn("is 0x00, and should be 0xD2", said)


if __name__ == "__main__":
    main()
