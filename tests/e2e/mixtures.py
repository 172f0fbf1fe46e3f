"""Made-up descriptions, each a seeded mixture of what the format offers."""

import random


def cue(message, **fields):
    return {"message": message, "fields": fields}


def skeleton(rng):
    period = rng.choice([100, 200, 200, 500])
    return {
        "name": "mixture",
        "radio": rng.choice([{}, {}, {"frame_id": "00", "options": "01"}]),
        "roles": {"remote": {"address": "2081"}, "robot": {"address": "2181"}},
        "messages": {
            "ASK": {"from": "remote", "header": "01", "broadcast": rng.random() < 0.5, "fields": {
                "number": {"byte": 1, "range": [1, 9]},
                "color": {"byte": 2, "values": {"red": 1, "green": 4}}}},
            "ANSWER": {"from": "robot", "header": "02", "fields": {"why": {"byte": 1}}},
            "CONTROL": {"from": "remote", "header": "03", "fields": {
                "x": {"byte": 1, "type": "i8"}, "quit": {"byte": 2, "bit": 0},
                "fill": {"byte": 2, "bit": 1}, "sum": {"byte": 4, "check": "sum"}}},
            "STATUS": {"from": "robot", "header": "04", "fields": {
                "fuel": {"byte": 1}, "up": {"byte": 2, "bit": 0, "default": 1}}},
            "KEY": {"from": "remote", "header": "05",
                    "fields": {"key": {"byte": 1, "type": "bytes", "length": 16}}},
            "BYE": {"from": "remote", "header": "06"},
            "OUT": {"from": "robot", "header": "07"},
            "GARBLED": {"from": "robot", "header": "08"}},
        "pairing": {"request": "ASK", "match": ["number"], "endings": []},
        "heartbeat": {"control": "CONTROL", "status": "STATUS"},
        "actions": {},
        "settings": {"period": f"{period}ms", "timeout": f"{period * rng.choice([5, 10, 20])}ms"}}


def mix_handshake(description, rng, chance):
    pairing, heartbeat = description["pairing"], description["heartbeat"]
    if chance(0.3):
        pairing["busy"] = cue("ANSWER", why=2)
    if chance(0.3):
        pairing["match"].append({"field": "color", "deny": cue("ANSWER", why=3)})
    if chance(0.2):
        pairing.update(accept=cue("STATUS", up=1), asking=rng.choice(["once", "repeated"]))
    else:
        heartbeat["pace"] = rng.choice(["reply", "periodic", "either"])
        pairing.update(accept=cue("ANSWER", why=1), repeat_accept=chance(0.3),
                       asking=rng.choice(["once", "repeated", "automatic"]),
                       partner_request=rng.choice(["accept", "ignore", "refuse"]))
        if "busy" in pairing and pairing["partner_request"] == "ignore":
            del pairing["busy"]
        if heartbeat["pace"] == "reply" and chance(0.3):
            pairing["accept_replies"] = 2
    pairing["pair_restarts"] = chance(0.2)
    if pairing["asking"] != "automatic" and chance(0.5):
        description["settings"]["request_timeout"] = rng.choice(["1s", "3s"])


def mix_heartbeats(description, chance):
    heartbeat, messages = description["heartbeat"], description["messages"]
    heartbeat["resend"] = chance(0.2)
    heartbeat["await_status"] = heartbeat.get("pace", "reply") == "reply" and chance(0.3)
    if chance(0.2):
        messages["STATUS"]["fields"]["echo"] = {"byte": 3, "echo": "CONTROL.sum",
                                                "as_sent": chance(0.5)}
    if chance(0.2):
        messages["ANSWER"]["fields"]["asked"] = {"byte": 2, "echo": "ASK.number"}
    if chance(0.3):
        description["pairing"]["key"] = "KEY"
        if chance(0.7):
            description["cipher"] = {"error": "GARBLED"}
            description["pairing"]["endings"] += ["GARBLED"] * chance(0.3)


def mix_endings(description, chance):
    pairing, actions = description["pairing"], description["actions"]
    locks_out = chance(0.2)
    pairing["refuse_last_partner"] = not locks_out and chance(0.2)
    for name, ending in ("bye", cue("BYE")), ("quit", cue("CONTROL", quit=1)), ("out", cue("OUT")):
        if chance(0.3):
            pairing["endings"].append(dict(ending, lock_out=locks_out, optional=chance(0.1)))
            actions[name] = ending
    if locks_out or chance(0.1):
        actions["pop"] = {"unpair": "robot", "lock_out": locks_out}
    if locks_out:
        description["settings"]["lockout"] = "10s"
    if chance(0.1):
        actions["leave"] = {"unpair": "remote"}
    if chance(0.2):
        pairing["farewell"] = cue("STATUS", up=0)
        pairing["endings"].append(pairing["farewell"])
    if chance(0.15):
        description["settings"]["longest_pairing"] = "45s"


def mix_counter(description, rng, chance):
    counter = description["counter"] = {
        "level": "fuel", "full": rng.choice([20, 100]), "spent_by": [{"field": "x", "span": 127}],
        rng.choice(["per_second", "per_control"]): 2,
        "fill_on_pairing": chance(0.7), "change_unpairs": chance(0.15)}
    if chance(0.7):
        counter.update(refill=cue("CONTROL", fill=1), only_when_empty=chance(0.5))
        if chance(0.5):
            counter["refill_amount"] = 5


def mixture(seed):
    rng = random.Random(seed)

    def chance(share):
        return rng.random() < share

    description = skeleton(rng)
    mix_handshake(description, rng, chance)
    mix_heartbeats(description, chance)
    mix_endings(description, chance)
    if chance(0.5):
        mix_counter(description, rng, chance)
    return description
