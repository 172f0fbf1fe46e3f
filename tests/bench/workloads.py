"""The scenarios that the fidelity table and the benchmark play."""

import math
from typing import NamedTuple


class Workload(NamedTuple):
    """Traffic that both xbeesim and ns3_pairs.cc can carry."""

    layout: str  # "pairs" on a circle of radius 1 m, or two "hidden" senders and their receiver
    nodes: int
    rn: int
    seconds: int = 60

    @property
    def load(self):
        return {"rate": 50, "bytes": 50} if self.layout == "hidden" else {"rate": 5, "bytes": 8}

    def node(self, index, to):
        """Its radio is set as ns-3's is: no XBee header, and a CCA that hears every other node."""
        node = {"name": f"n{index}", "address": f"{index + 1:04X}",
                "radio": {"MM": "2", "CA": "50", "BD": "7", "RN": str(self.rn)}}
        if to is not None:
            node |= {"role": "traffic", "with": {"to": f"n{to}", "jitter": 0.1, **self.load}}
        return node

    def on_circle(self, index, count, centre=(0, 0)):
        angle = 2 * math.pi * index / count
        position = [round(centre[0] + math.cos(angle), 6), round(centre[1] + math.sin(angle), 6)]
        return self.node(index, index ^ 1) | {"position": position}

    def scenario(self):
        if self.layout == "hidden":
            nodes = [self.node(0, 1), self.node(1, None), self.node(2, 1)]
            air = {"links": [{"nodes": ["n0", "n1"], "rssi": -70},
                             {"nodes": ["n2", "n1"], "rssi": -70},
                             {"nodes": ["n0", "n2"], "rssi": -120}]}
        else:
            nodes = [self.on_circle(index, self.nodes) for index in range(self.nodes)]
            air = {"path_loss": {"at_1m": 46.6777, "exponent": 3}}
        return {"duration": f"{self.seconds}s", "air": air, "nodes": nodes}

    def ns3_words(self, seed=1):
        options = {"nodes": self.nodes, "hidden": int(self.layout == "hidden"), "rn": self.rn,
                   "seconds": self.seconds, "seed": seed, **self.load}
        return [f"--{key}={value}" for key, value in options.items()]


def groups(nodes, seconds):
    """Circles of ten nodes each, 100 m apart on a grid, where the range is 33 m."""
    workload = Workload("pairs", 10, 0, seconds)
    centres = [(100 * (group % 10), 100 * (group // 10)) for group in range(nodes // 10)]
    return workload.scenario() | {
        "nodes": [workload.on_circle(index, 10, centres[index // 10]) for index in range(nodes)]}


def team(number):
    side = {"jersey": number, "color": "red" if number % 2 else "green"}
    return [{"name": f"coach{number}", "address": f"208{number}", "role": "coach", "with": side},
            {"name": f"player{number}", "address": f"218{number}", "role": "player", "with": side}]


def match(seconds):
    """A refereed me218c-2014 match of a FIELD and six pairs, who stay paired throughout."""
    numbers = range(1, 7)
    return {
        "protocol": "me218c-2014", "duration": f"{seconds}s", "air": {"frame_loss": 0.02},
        "nodes": [{"name": "field", "address": "2000", "role": "field"},
                  *(node for number in numbers for node in team(number))],
        "script": [*({"at": f"{500 + 70 * n}ms", "node": f"coach{n}", "do": "pair"}
                     for n in numbers),
                   {"at": "5s", "every": "20s", "do": "tag_detected", "color": "red",
                    "position": 1}],
        "expect": [{"event": "paired", "count": 12}, {"event": "unpaired", "count": 0}]}


def edge_case():
    """Ten seconds in which a pair forms, is cut off near the end, and times out."""
    return {
        "protocol": "me218c-2014", "duration": "10s",
        "nodes": [{"name": "field", "address": "2000", "role": "field"}, *team(1)],
        "script": [{"at": "1s", "do": "pair"},
                   {"at": "8s", "do": "cut", "nodes": ["coach1", "player1"]}],
        "expect": [{"event": "unpaired", "reason": "timeout", "count": 2}]}
