"""xbeesim-avr, with firmware built by gcc-avr."""

import json
import os
import subprocess
from pathlib import Path

from firmware import DRIVE, EXAMPLE, manual_example
from harness import BUILD, SOURCE, Case, main, select

AVR = str(BUILD / "xbeesim-avr")
ECHO = SOURCE / "tests/exec/echo.avr.c"
ARDUINO = Path("/usr/share/arduino/hardware/arduino/avr")
SKETCH = """
#include <Arduino.h>
void setup() { Serial.begin(9600); }
void loop() {
    if (Serial.available() && Serial.read() == '?')
        Serial.print(millis() / 100);
}
"""


class Avr(Case):
    def setUp(self):
        super().setUp()
        self.need(AVR, "avr-gcc")
        self.env["PATH"] = f"{BUILD}{os.pathsep}{self.env['PATH']}"

    def compile(self, *words, name="fw.elf", mcu="atmega328p"):
        subprocess.run(["avr-gcc", "-Os", f"-mmcu={mcu}", "-DF_CPU=16000000UL", "-o", name, *words],
                       cwd=self.dir, check=True)

    def converse(self, options, *messages, script=(), status=0):
        """Send each message 150 ms after the last, and return the log."""
        steps = [{"at": f"{20 + 150 * i}ms", "do": "send", "node": "peer", "to": "fw", "hex": data}
                 for i, data in enumerate(messages)]
        return self.play({
            "duration": f"{150 * len(messages)}ms", "script": steps + list(script),
            "nodes": [{"name": "fw", "address": "0x0001", "radio": {"AP": "0", "DL": "2"},
                       "exec": ["xbeesim-avr", *options, "fw.elf"]},
                      {"name": "peer", "address": "0x0002"}]}, status=status)

    def answers(self, *words, **keys):
        return "".join(rx["hex"] for rx in select(self.converse(*words, **keys), "rx", node="peer"))

    def test_the_example_pairs_obeys_its_button_and_repeats_exactly(self):
        self.compile(*(EXAMPLE / f"{name}.c" for name in "main events xbee tug board.avr".split()),
                     name="tug.elf")
        scenario = json.loads(DRIVE.read_text())
        scenario["nodes"][1] = json.loads(manual_example("xbeesim-avr.1", '"exec"'))
        scenario["script"] += [{"at": "2s", "do": "pair", "node": "tug"}]
        scenario["duration"] = "7s"
        scenario["expect"] = [{"event": "paired", "node": "tug", "count": 2}]
        events = self.play(scenario, "--strict")
        self.assertEqual([tx for tx in select(events, "tx", node="tug")
                          if 2050000 < tx["t_us"] < 4500000], [])
        self.assertEqual(self.play(scenario), events)

    def test_a_long_stream_at_full_rate_loses_nothing(self):
        self.compile(ECHO)
        data = bytes(range(100)).hex().upper()
        self.assertEqual(self.answers([], data, data, "00", "00")[:400], data * 2)

    def test_reading_too_late_overruns(self):
        self.compile(ECHO)
        self.assertEqual(self.answers([], "F2 01 02 03 04 05 06"), "F2010203")

    def test_pins_and_eeprom(self):
        self.compile(ECHO)
        self.assertEqual(self.answers([], "F0 F1"), "035A")
        self.assertEqual(self.answers(["--pin", "PB1=0", "--pin", "PB4=1"], "F0"), "11")

    def test_the_wrong_clock_garbles(self):
        self.compile(ECHO)
        events = self.converse(["--frequency", "8000000"], "55")
        self.assertIn("4808", select(events, "warning", node="fw")[0]["text"])

    def test_the_chip_comes_from_the_file_and_a_crash_fails_the_run(self):
        self.compile(ECHO, mcu="atmega2560")
        for command, words in ("F3", "atmega2560 crashed"), ("F4", "interrupts off"):
            [violation] = select(self.converse([], command, status=1), "violation")
            self.assertEqual(violation["rule"], "firmware_crash")
            self.assertIn(words, violation["text"])

    def test_an_arduino_sketch(self):
        core = ARDUINO / "cores/arduino"
        if not core.is_dir():
            self.lacking("arduino-core-avr")
        parts = ("main.cpp HardwareSerial.cpp HardwareSerial0.cpp Print.cpp abi.cpp wiring.c "
                 "hooks.c").split()
        self.compile("-w", f"-I{core}", f"-I{ARDUINO}/variants/standard", "-std=gnu++11",
                     "-ffunction-sections", "-Wl,--gc-sections", self.write("sketch.cpp", SKETCH),
                     *(core / part for part in parts))
        self.assertEqual(bytes.fromhex(self.answers([], "3F", "00", "3F")), b"03")

    def test_bad_input_is_refused_with_its_cure(self):
        self.compile(ECHO)
        self.write("fw.hex", ":00000001FF\n")
        self.write("short.elf", (self.dir / "fw.elf").read_bytes()[:200])
        for words, status, cure in [
                ([], 2, "give one ELF file"),
                (["none.elf"], 2, "none.elf"),
                (["fw.hex"], 2, "not the .hex"),
                ([AVR], 2, "not an AVR ELF"),
                (["--mcu", "atmega328p", "short.elf"], 2, "short.elf"),
                (["--mcu", "z80", "fw.elf"], 2, "--list-cores"),
                (["--uart", "1", "fw.elf"], 2, "no UART 1"),
                (["--frequency", "16MHz", "fw.elf"], 2, "whole number"),
                (["--button", "pair", "fw.elf"], 2, "pair=PD2"),
                (["--pin", "PB0=2", "fw.elf"], 2, "PB0=1"),
                (["--pin", "PL0=1", "fw.elf"], 2, "no port L")]:
            done = subprocess.run([AVR, *words], cwd=self.dir, capture_output=True, text=True)
            self.assertEqual(done.returncode, status, words)
            self.assertIn(cure, done.stderr)


if __name__ == "__main__":
    main()
