"""How fast firmware runs in virtual time, and how soon each planted bug falls to the hunt.

Run it with `make bench-firmware`. It exits 1 if a target is missed.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(sys.argv[1]).resolve()
XBEESIM = BUILD / "xbeesim"
DRIVE = SOURCE / "examples/tug/drive.json"
TUGS = BUILD / "examples/tug"
VIRTUAL_S = 300
FALL_TARGET_S = 30
ADDED_STEPS_TARGET = 3


def times_real_time(folder, program, copies):
    """By the wall clock and by processor time, which a busy machine upsets less."""
    scenario = {"protocol": "me218c-2022", "duration": f"{VIRTUAL_S}s", "nodes": [], "expect": []}
    for i in range(copies):
        scenario["nodes"] += [
            {"name": f"pilot{i}", "address": f"0x214{i}", "role": "pilot",
             "with": {"tug": f"tug{i}"}},
            {"name": f"tug{i}", "address": f"0x216{i}", "role": "tug", "exec": [str(program)]}]
        scenario["expect"] += [{"event": "tx", "node": f"tug{i}", "min": 4 * VIRTUAL_S}]
    path = folder / "speed.json"
    path.write_text(json.dumps(scenario))
    wall, processor = [], []
    for _ in range(3):
        start, used = time.monotonic(), sum(os.times()[2:4])
        subprocess.run([XBEESIM, "run", path], check=True, stdout=subprocess.DEVNULL)
        wall.append(time.monotonic() - start)
        processor.append(sum(os.times()[2:4]) - used)
    return VIRTUAL_S / min(wall), VIRTUAL_S / min(processor)


def hunt(folder, command):
    """Seconds to the first finding (or None) and to the end, and each finding's added steps."""
    out = Path(tempfile.mkdtemp(dir=folder))
    start, first = time.monotonic(), None
    with subprocess.Popen([XBEESIM, "hunt", DRIVE, "--as", f"tug=exec:{command}",
                           "--out", out / "f.json"], stdout=subprocess.PIPE, text=True) as run:
        for line in run.stdout:
            if line.startswith("1. "):
                first = time.monotonic() - start
    whole = time.monotonic() - start
    if run.returncode != (0 if first is None else 1):
        sys.exit(f"the hunt for {command} failed")
    own = json.loads(DRIVE.read_text())["script"]
    findings = [json.loads(path.read_text()) for path in sorted(out.iterdir(), reverse=True)]
    return first, whole, {finding["name"]: sum(step not in own for step in finding["script"])
                          for finding in findings}


def report(label, figure, is_met):
    print(f"{label:30}{figure}{'' if is_met else '  MISSED'}", flush=True)
    return is_met


def measure(folder):
    for label, program, copies, target in [("1 ms tick", "tug", 1, 40),
                                           ("sleeping", "tug_tickless", 1, 1000),
                                           ("two with a 1 ms tick", "tug", 2, 0)]:
        speed, by_processor = times_real_time(folder, TUGS / program, copies)
        yield report(label, f"{speed:.0f} times real time ({by_processor:.0f} by processor time)",
                     speed >= target)

    first, whole, _ = hunt(folder, TUGS / "tug")
    yield report("the right build", f"{'nothing' if first is None else 'a bug'} in {whole:.1f} s",
                 first is None)
    listing = subprocess.run([TUGS / "tug_buggy", "--help"], capture_output=True, text=True).stdout
    for bug in [line.split()[0] for line in listing.splitlines() if line.startswith("  ")]:
        first, whole, findings = hunt(folder, f"{TUGS / 'tug_buggy'} {bug}")
        if first is None:
            yield report(bug, "not found", False)
            continue
        steps = ", ".join(f"{name[5:]} +{count}" for name, count in findings.items())
        yield report(bug, f"falls in {first:4.1f} s of {whole:4.1f} s: {steps}",
                     first <= FALL_TARGET_S and max(findings.values()) <= ADDED_STEPS_TARGET)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not all(list(measure(Path(scratch)))))
