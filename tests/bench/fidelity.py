"""Compare the simulated MAC with ns-3's, and fail if it is out of bounds.

    fidelity.py XBEESIM               print the table of xbeesim-model(7)
    fidelity.py --reference NS3_PAIRS print ns3_reference.csv anew, in about a quarter of an hour
"""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from workloads import Workload

SEEDS = range(1, 11)


class Result(NamedTuple):
    acked_percent: float
    latency_us: float


def references():
    with open(Path(__file__).with_name("ns3_reference.csv")) as file:
        return {Workload(row["layout"], int(row["nodes"]), int(row["rn"])):
                Result(float(row["acked_percent"]), float(row["latency_us"]))
                for row in csv.DictReader(file)}


def play(*commands):
    """The result over all of these commands, each of which prints a line of JSON."""
    lines = [json.loads(subprocess.check_output(command)) for command in commands]
    sent = sum(line["sent"] for line in lines)
    return Result(100 * sum(line["acked"] for line in lines) / sent,
                  sum(line["mac_latency_us"]["mean"] * line["sent"] for line in lines) / sent)


def play_xbeesim(program, workload, seeds=SEEDS):
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(workload.scenario(), file)
        file.flush()
        return play([program, "run", file.name, "--json", "--seeds", f"{seeds[0]}..{seeds[-1]}"])


def gaps(ours, theirs):
    """In points of the acknowledged share, and in percent of the latency."""
    return (ours.acked_percent - theirs.acked_percent,
            100 * (ours.latency_us / theirs.latency_us - 1))


def is_within_bounds(workload, ours, theirs):
    bounds = (1, 5) if workload.nodes <= 26 else (3, 15)
    return all(abs(gap) <= bound for gap, bound in zip(gaps(ours, theirs), bounds))


def print_table(program):
    print("                  acknowledged, %           mean latency, ms\n"
          "layout nodes RN     ns-3 xbeesim    gap     ns-3 xbeesim    gap")
    all_within = True
    for workload, theirs in references().items():
        ours = play_xbeesim(program, workload)
        points, percent = gaps(ours, theirs)
        is_within = is_within_bounds(workload, ours, theirs)
        all_within &= is_within
        print(f"{workload.layout:6} {workload.nodes:5} {workload.rn:2} "
              f"{theirs.acked_percent:8.2f} {ours.acked_percent:7.2f} {points:+6.2f} "
              f"{theirs.latency_us / 1000:8.2f} {ours.latency_us / 1000:7.2f} {percent:+5.1f}%"
              + ("" if is_within else "  OUT OF BOUNDS"))
    return all_within


def print_references(program):
    print("layout,nodes,rn,acked_percent,latency_us")
    for workload in references():
        result = play(*([program, *workload.ns3_words(seed)] for seed in SEEDS))
        print(f"{workload.layout},{workload.nodes},{workload.rn},"
              f"{result.acked_percent:.2f},{result.latency_us:.0f}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) == 3 and sys.argv[1] == "--reference":
        print_references(sys.argv[2])
    elif len(sys.argv) == 2:
        sys.exit(not print_table(sys.argv[1]))
    else:
        sys.exit(__doc__)
