"""For tests in real time: a running `xbeesim serve`, and a client for its ptys.

    class Test(LiveCase):
        def test_it(self):
            daemon = self.serve({"nodes": [...]})       # or self.serve("--nodes", 2)
            port = self.open(daemon.port("node1"))
            port.write(frame("01 01 0002 00 41"))
            daemon.wait_for("tx_status", node="node1")
            events = daemon.stop()
"""

import json
import os
import select as io
import signal
import socket
import subprocess
import time
from pathlib import Path

from harness import XBEESIM, Case, select

PATIENCE = 30  # seconds; only a failing test waits so long


def frame(body):
    """The AP=1 frame of a body given as hex or bytes."""
    body = bytes.fromhex(body) if isinstance(body, str) else bytes(body)
    return b"\x7e" + len(body).to_bytes(2, "big") + body + bytes([0xFF - sum(body) % 256])


def wait_until(condition, describe):
    """Return the first true value of condition(), which watches something that sends no notice."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain for {describe()}")
        time.sleep(0.01)
    return value


def free_tcp_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Port:
    """A descriptor that carries AP=1 frames. It changes no terminal setting."""

    def __init__(self, fd):
        self.fd = fd

    def close(self):
        if self.fd is not None:
            os.close(self.fd)
        self.fd = None

    def write(self, data):
        while data:
            data = data[os.write(self.fd, data):]

    def read(self, count):
        data = b""
        while len(data) < count:
            more = io.select([self.fd], [], [], PATIENCE)[0] and os.read(self.fd, count - len(data))
            if not more:
                raise AssertionError(f"wanted {count} bytes, and got only [{data.hex(' ')}]")
            data += more
        return data

    def read_frame(self):
        """The body of the frame that must come next."""
        head = self.read(3)
        assert head[0] == 0x7E, f"no frame starts with {head.hex(' ')}"
        rest = self.read(int.from_bytes(head[1:], "big") + 1)
        assert sum(rest) % 256 == 0xFF, f"bad checksum in {(head + rest).hex(' ')}"
        return rest[:-1]

    def read_type(self, frame_type):
        """The body of the next frame of this type."""
        while (body := self.read_frame())[0] != frame_type:
            pass
        return body


class Daemon:
    """Its log is NAME.jsonl and its --dir is NAME, within `folder`; `words` may override either."""

    def __init__(self, folder, words, name="match", **options):
        self.dir = Path(folder) / name
        self.log = Path(folder) / f"{name}.jsonl"
        self.printed = Path(folder) / f"{name}.out"
        with open(self.printed, "wb") as printed:
            options = {"cwd": folder, "stdin": subprocess.DEVNULL, "stdout": printed,
                       "stderr": printed, **options}
            self.process = subprocess.Popen(
                [XBEESIM, "serve", "--dir", self.dir, "--log", self.log, *map(str, words)],
                **options)

    def output(self):
        """All that it has printed so far, on either stream."""
        return self.printed.read_text(errors="replace")

    def wait_for_line(self, start):
        def line():
            has_ended = self.process.poll() is not None
            found = [x for x in self.output().split("\n")[:-1] if x.startswith(start)]
            assert found or not has_ended, f"it ended before {start!r}:\n{self.output()}"
            return found
        return wait_until(line, lambda: f"{start!r} in:\n{self.output()}")[0]

    def port(self, node):
        return self.dir / node

    def events(self):
        """The whole lines of its log so far."""
        text = self.log.read_text() if self.log.exists() else ""
        return [json.loads(line) for line in text.split("\n")[:-1]]

    def wait_for(self, event, nth=1, **keys):
        """Return the nth event of this kind that has these keys."""
        return wait_until(lambda: select(self.events(), event, **keys)[nth - 1:],
                          lambda: f"{event} {keys} (number {nth}) in:\n{self.output()}")[0]

    def cpu_seconds(self):
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def stop(self, how=signal.SIGTERM, status=0):
        """Signal it, check its exit status, and return its events."""
        self.process.send_signal(how)
        self.process.wait(PATIENCE)
        assert self.process.returncode == status, (self.process.returncode, self.output())
        return self.events()

    def kill(self):
        self.process.kill()
        self.process.wait()


class LiveCase(Case):
    def serve(self, *words, name="match", ready=True, **options):
        """Start a daemon, and wait until it is ready. A dict among `words` is its scenario."""
        words = [self.write(f"{name}.json", x) if isinstance(x, dict) else x for x in words]
        daemon = Daemon(self.dir, words, name, **{"env": self.env, **options})
        self.addCleanup(daemon.kill)
        if ready:
            daemon.wait_for_line("ready")
        return daemon

    def open(self, path):
        port = Port(os.open(path, os.O_RDWR | os.O_NOCTTY))
        self.addCleanup(port.close)
        return port

    def attach(self, daemon, node):
        """Open a node's pty, and wait until the daemon has noticed, so that nothing is missed."""
        def opens():
            return [e for e in select(daemon.events(), "port", node=node, kind="pty")
                    if e["state"] in ("connected", "host_connected")]
        before = len(opens())
        port = self.open(daemon.port(node))
        wait_until(lambda: len(opens()) > before, lambda: f"{node} to connect:\n{daemon.output()}")
        return port
