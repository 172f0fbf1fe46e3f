"""26 ptys at 5 Hz, as 13 pairs with the log on: loss, lateness, processor time and memory.

    python3 tests/bench/ptys.py [SECONDS]        (default 600; exits 1 if a target is missed)

A byte's lateness runs from when the log says that it was due to when this program had read it. The
two clocks are tied by the promptest write, so the figures err on the late side.
"""

import gc
import json
import os
import select
import sys
import tempfile
import time
from array import array
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from daemon import Daemon, frame  # noqa: E402

NODES = 26
PERIOD = 0.2
BYTE = 10 / 9600
DATA_BYTES = 6
WIRE_BYTES = {"tx": DATA_BYTES + 9, "rx": DATA_BYTES + 9, "tx_status": 7}
IDLE_SECONDS = 3


def cpu_seconds(daemon):
    """Of all its threads, to the nanosecond."""
    tasks = Path(f"/proc/{daemon.process.pid}/task").iterdir()
    return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9


def resident_kib(daemon):
    pages = int(Path(f"/proc/{daemon.process.pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") // 1024


class Client:
    def __init__(self, daemon, index):
        self.fd = os.open(daemon.port(f"node{index + 1}"), os.O_RDWR | os.O_NOCTTY)
        self.partner = (index ^ 1) + 1
        self.written_at, self.read_at, self.read = array("d"), array("d"), bytearray()

    def send(self):
        data = len(self.written_at).to_bytes(DATA_BYTES, "big")
        request = frame(bytes([1, 1, 0, self.partner, 0]) + data)
        self.written_at.append(time.monotonic())
        os.write(self.fd, request)

    def take(self):
        data = os.read(self.fd, 256)
        self.read_at.extend([time.monotonic()] * len(data))
        self.read += data

    def count_lost(self, rounds):
        """How many of the packets and good statuses that it should have had never came."""
        packets, statuses, at = set(), 0, 0
        while at < len(self.read):
            whole = bytes(self.read[at:at + self.read[at + 2] + 4])
            assert whole == frame(whole[3:-1]), f"a damaged frame: {whole.hex(' ')}"
            statuses += whole[3:6] == b"\x89\x01\x00"
            if whole[3] == 0x81:
                packets.add(whole[8:-1])
            at += len(whole)
        return 2 * rounds - len(packets) - statuses


def exchange(clients, rounds, at_round):
    by_fd = {client.fd: client for client in clients}
    poller = select.epoll()
    for fd in by_fd:
        poller.register(fd, select.EPOLLIN)

    def read_until(deadline):
        while (left := deadline - time.monotonic()) > 0:
            for fd, _ in poller.poll(left):
                by_fd[fd].take()

    start, gap = time.monotonic(), PERIOD / NODES
    for turn in range(rounds * NODES):
        # Once late, catch up gently: radios that send in the same instant rightly collide.
        read_until(max(start + turn * gap, time.monotonic() + gap / 2))
        clients[turn % NODES].send()
        if turn % NODES == 0:
            at_round(turn // NODES)
    read_until(time.monotonic() + PERIOD)


def lateness(clients, log):
    """Of every byte, in seconds; how often the daemon's clock lost time; and what was dropped."""
    due = {f"node{i + 1}": {"in": array("d"), "out": array("d")} for i in range(NODES)}
    slips, drops = 0, Counter()
    with open(log, encoding="utf-8") as lines:
        for event in map(json.loads, lines):
            count, end = WIRE_BYTES.get(event["event"]), event["t_us"] / 1e6
            slips += event.get("value") == "behind"
            if event["event"] == "drop":
                drops[event["reason"]] += 1
            elif event["event"] == "tx":
                due[event["node"]]["in"].append(end - count * BYTE)
            elif count:
                due[event["node"]]["out"].extend(end - i * BYTE for i in reversed(range(count)))
    pairs = list(zip(clients, due.values()))
    origin = max(written - began for client, times in pairs
                 for written, began in zip(client.written_at, times["in"]))
    return sorted(read - origin - at for client, times in pairs
                  for read, at in zip(client.read_at, times["out"])), slips, drops


def measure(daemon, seconds):
    rounds = max(10, round(seconds / PERIOD))
    clients = [Client(daemon, i) for i in range(NODES)]
    daemon.wait_for("port", NODES, state="connected")
    time.sleep(0.2)
    before = cpu_seconds(daemon)
    time.sleep(IDLE_SECONDS)
    idle = (cpu_seconds(daemon) - before) / IDLE_SECONDS

    resident = []
    before = cpu_seconds(daemon)
    exchange(clients, rounds,
             lambda n: n in (rounds // 5, rounds - 1) and resident.append(resident_kib(daemon)))
    busy = (cpu_seconds(daemon) - before) / (rounds * PERIOD)
    daemon.process.terminate()
    daemon.process.wait()

    late, slips, drops = lateness(clients, daemon.log)
    median, p99 = (late[int(len(late) * share)] * 1000 for share in (0.5, 0.99))
    lost = sum(client.count_lost(rounds) for client in clients)
    causes = "".join(f"; {reason} {count}" for reason, count in drops.items())
    return [(f"lost: {lost} of {2 * rounds * NODES} packets and statuses{causes}", lost == 0),
            (f"fell behind: {slips} times", slips == 0),
            (f"late at the median: {median:.3f} ms (under 0.2)", median < 0.2),
            (f"late at p99: {p99:.3f} ms (under 2; the worst {late[-1] * 1000:.1f})", p99 < 2),
            (f"processor: {busy:.2%} of a core (under 5%)", busy < 0.05),
            (f"processor when idle: {idle:.4%}", idle < 0.0001),
            (f"resident: {resident[0]} KiB a fifth of the way in, {resident[1]} at the end",
             resident[1] - resident[0] < 256)]


def main():
    seconds = float(sys.argv[1]) if sys.argv[1:] else 600
    gc.disable()
    with tempfile.TemporaryDirectory(prefix="xbeesim-") as folder:
        daemon = Daemon(folder, ["--nodes", NODES])
        try:
            daemon.wait_for_line("ready")
            results = measure(daemon, seconds)
        finally:
            daemon.kill()
    print(f"{NODES} ptys at {1 / PERIOD:g} Hz for {seconds:g} s")
    for words, is_met in results:
        print(f"{'ok    ' if is_met else 'MISSED'} {words}")
    sys.exit(not all(is_met for _, is_met in results))


if __name__ == "__main__":
    main()
