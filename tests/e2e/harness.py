"""What the end-to-end tests share: running xbeesim as a user would, and reporting in TAP.

Run one file by hand with `python3 tests/e2e/test_run.py [PART_OF_A_NAME]`.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(os.environ.get("XBEESIM_SOURCE", Path(__file__).resolve().parents[2]))
BUILD = Path(os.environ.get("XBEESIM_BUILD", SOURCE / "build"))
XBEESIM = str(BUILD / "xbeesim")


def read_log(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def select(events, event, **keys):
    """The events of one kind that have all of these keys and values."""
    return [e for e in events
            if e["event"] == event and all(e.get(k) == v for k, v in keys.items())]


class Case(unittest.TestCase):
    """Each test has a folder of its own, which is also xbeesim's working and runtime folder."""

    maxDiff = None

    def setUp(self):
        self.dir = Path(tempfile.mkdtemp(prefix="xbeesim-"))
        self.addCleanup(shutil.rmtree, self.dir, ignore_errors=True)
        self.env = dict(os.environ, XDG_RUNTIME_DIR=str(self.dir))

    def lacking(self, what):
        """Skip for want of a tool; in CI, which installs them all, fail."""
        if os.environ.get("CI"):
            self.fail(f"{what} is missing")
        self.skipTest(f"{what} is missing")

    def need(self, *programs):
        for program in programs:
            if not shutil.which(program):
                self.lacking(program)

    def write(self, name, content):
        """Save bytes, text, or anything else as JSON, and return the path."""
        path = self.dir / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not isinstance(content, (str, bytes)):
            content = json.dumps(content, indent=1)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def xbeesim(self, *words, status=0, **options):
        """Run it to its end, and check its exit status unless that is None."""
        options = {"cwd": self.dir, "env": self.env, "timeout": 120, "text": True,
                   "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run([XBEESIM, *map(str, words)], check=False, **options)
        if status is not None:
            self.assertEqual(done.returncode, status, f"{words}\n{done.stdout}\n{done.stderr}")
        return done

    def play(self, scenario, *words, status=0):
        """Run a scenario given as a dict, and return the events of its log."""
        self.write("scenario.json", scenario)
        self.xbeesim("run", "scenario.json", "--log", "log.jsonl", *words, status=status)
        return read_log(self.dir / "log.jsonl")


def main():
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{part}*" for part in sys.argv[1:]] or None
    tests = [test for suite in loader.loadTestsFromModule(sys.modules["__main__"])
             for test in suite]
    print(f"1..{len(tests)}")
    failed = False
    for number, test in enumerate(tests, 1):
        result = unittest.TestResult()
        unittest.TestSuite([test]).run(result)
        skip = f" # SKIP {result.skipped[0][1]}" if result.skipped else ""
        verdict = f"ok {number} - {test.id()[9:]}{skip}"
        print(verdict if result.wasSuccessful() else f"not ok {number} - {test.id()[9:]}")
        for case, trace in result.failures + result.errors:
            failed = True
            print("".join(f"# {line}\n" for line in f"{case}\n{trace}".splitlines()), end="")
        sys.stdout.flush()
    sys.exit(failed)
