"""The descriptions that the tests use, and a rough match for any of them."""

import json
import random

from harness import SOURCE

FOLDER = SOURCE / "tests" / "description"
SHIPPED = ["me218c-2026", "me218c-2016"]
PAIRING = SHIPPED + [str(FOLDER / f"{name}.json") for name in (
    "me218c-2015", "me218c-2018", "me218c-2022", "me218c-2025", "regatta")]


def description(name):
    folder = SOURCE / "protocols" if name in SHIPPED else FOLDER
    return json.loads((folder / f"{name}.json").read_text())


def any_value(param, rng):
    if "choices" in param:
        return rng.choice(param["choices"])
    return rng.choice([param["least"], param["most"], param.get("default", param["least"])])


def rough_match(protocol, listing, seed):
    """Two of each role, with every action, loss, lost ACKs, cuts and power cycles, all at random.

    `listing` is what `xbeesim protocols --json` says of the protocol.
    """
    rng = random.Random(seed)
    roles = [role for role in listing["roles"] if role["name"] not in ("referee", "traffic")]
    nodes, actions = [], []
    for role in roles:
        for copy in range(1 if role.get("officiates") else 2):
            name = f"{role['name']}{copy}"
            address = int(role["usual_address"], 16) + copy
            nodes.append({"name": name, "role": role["name"], "address": f"{address:04X}"})
            actions += [(name, action) for action in role["actions"]]
    names = [node["name"] for node in nodes]

    def act():
        node, action = rng.choice(actions)
        params = {p["name"]: any_value(p, rng) for p in action["params"]
                  if p["kind"] in ("number", "choice") and rng.random() < 0.3}
        params.update({p["name"]: rng.choice(names) for p in action["params"]
                       if p.get("required") or p["name"] == roles[1]["name"]})
        return {"node": node, "do": action["do"], **params}

    def span():
        return f"{rng.randrange(50, 6000)}ms"

    def link():
        return dict(zip(("from", "to"), rng.sample(names, 2)))

    kinds = [act, act, act,
             lambda: {"do": "cut", **link(), "for": span()},
             lambda: {"do": "cut", "node": rng.choice(names), "for": span()},
             lambda: {"do": "drop_ack", "from": rng.choice(names), "count": rng.randint(1, 5)},
             lambda: {"do": "power_off", "node": rng.choice(names), "for": span()}]
    script = [{"at": f"{rng.randrange(60000)}ms", **rng.choice(kinds)()} for _ in range(30)]
    script += [{"at": f"{rng.randrange(3000)}ms", "every": f"{rng.randrange(3000, 9000)}ms",
                "node": name, "do": "pair"} for name in names[:2]]
    air = {"packet_loss": rng.choice([0, 0, 0.02, 0.1, 0.4]), "frame_loss": rng.choice([0, 0.3]),
           "jitter": rng.choice(["0s", "30ms"])}
    return {"protocol": protocol, "duration": "60s", "air": air, "nodes": nodes, "script": script,
            "expect": []}
