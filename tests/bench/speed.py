"""Measure every figure of xbeesim-performance(7), and fail if one misses its target.

    speed.py XBEESIM NS3_PAIRS [PART...]    the parts are ns3, match, sweep and scale

Each time is the processor time of a whole process on one core, but for the gain from two jobs,
which is in wall time. Things that are compared take turns, and the best of each one's turns counts,
so that a busy moment falls on neither alone.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import workloads


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Bench:
    def __init__(self, xbeesim, ns3, folder):
        self.xbeesim, self.ns3, self.folder = xbeesim, ns3, Path(folder)
        self.cores = sorted(os.sched_getaffinity(0))
        self.scenarios = 0
        self.misses = 0

    def run(self, scenario, *words):
        """The command that plays a scenario."""
        self.scenarios += 1
        path = self.folder / f"{self.scenarios}.json"
        path.write_text(json.dumps(scenario))
        return [self.xbeesim, "run", str(path), "--json", *map(str, words)]

    def seconds(self, command, cores=1, clock=children_seconds):
        os.sched_setaffinity(0, self.cores[-cores:])
        start = clock()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return clock() - start

    def race(self, *commands, turns=100, **how):
        times = [[self.seconds(command, **how) for command in commands] for _ in range(turns)]
        return [min(column) for column in zip(*times)]

    def peak_mib(self, command):
        """By GNU time, since a child of this process would start with Python's own peak."""
        peak = self.folder / "peak"
        subprocess.run(["time", "-f", "%M", "-o", peak, *command], stdout=subprocess.DEVNULL,
                       check=True)
        return int(peak.read_text()) / 1024

    def show(self, what, figure, unit, least=None, most=None, detail=""):
        is_met = figure >= least if most is None else figure <= most
        self.misses += not is_met
        target = f">= {least}" if most is None else f"<= {most}"
        print(f"{what:34} {figure:8.{0 if figure >= 100 else 2}f} {unit:5} {target:9} "
              f"{'' if is_met else 'MISSED  '}{detail}".rstrip(), flush=True)


def against_ns3(bench):
    for nodes, seconds, least in (12, 218, 100), (26, 218, 250), (100, 20, 500):
        workload = workloads.Workload("pairs", nodes, 0, seconds)
        ours = bench.run(workload.scenario())
        theirs, *our_times = bench.race([bench.ns3, *workload.ns3_words()], *[ours] * 5, turns=3)
        bench.show(f"against ns-3, {nodes} nodes, {seconds} s", theirs / min(our_times), "times",
                   least=least, detail=f"{theirs:.2f} s, {1000 * min(our_times):.1f} ms")


def match(bench):
    bare = bench.run(workloads.match(218))
    logged = bench.run(workloads.match(218), "--log", bench.folder / "match.jsonl")
    bare_s, logged_s = bench.race(bare, logged)
    bench.show("218 s match of 13 nodes", 1000 * bare_s, "ms", most=15)
    bench.show("  its peak memory", bench.peak_mib(bare), "MiB", most=8)
    bench.show("  with a log", logged_s / bare_s, "times", most=5,
               detail=f"{1000 * logged_s:.1f} ms")


def sweep(bench):
    seeds = 5000
    one, two = (bench.run(workloads.edge_case(), "--seeds", f"1..{seeds}", "--jobs", jobs)
                for jobs in (1, 2))
    bench.show("seeds of a 10 s case, one core", seeds / bench.race(one, turns=12)[0], "a s",
               least=10000)
    one_s, two_s = bench.race(one, two, turns=12, cores=2, clock=time.perf_counter)
    bench.show("  with two jobs", one_s / two_s, "times", least=1.8)


def scale(bench):
    short, long = (bench.run(workloads.match(seconds)) for seconds in (2180, 21800))
    short_s, long_s = bench.race(short, long, turns=5)
    bench.show("ten times the duration", long_s / short_s, "times", most=11,
               detail=f"{1000 * short_s:.0f} ms, {1000 * long_s:.0f} ms")
    short_mib, long_mib = (min(bench.peak_mib(run) for _ in range(3)) for run in (short, long))
    bench.show("  its peak memory grows by", long_mib - short_mib, "MiB", most=0.25)
    few_s, many_s = bench.race(*(bench.run(workloads.groups(n, 218)) for n in (100, 1000)), turns=9)
    bench.show("1,000 nodes in groups, against 100", many_s / few_s, "times", most=15,
               detail=f"{1000 * few_s:.0f} ms, {1000 * many_s:.0f} ms")


def main(words):
    parts = {"ns3": against_ns3, "match": match, "sweep": sweep, "scale": scale}
    if len(words) < 2 or not set(words[2:]) <= set(parts):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(words[0], words[1], folder)
        print(f"{'':34} {'measured':>8} {'':5} target")
        for name in words[2:] or parts:
            parts[name](bench)
    sys.exit(bench.misses > 0)


if __name__ == "__main__":
    main(sys.argv[1:])
