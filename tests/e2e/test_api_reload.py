"""Saves while commands wait, scans run and streams are open."""

import random

from harness.api import read_answer, serve
from harness.process import wait_until

COMMANDS = [("a/001/set/volume", "7"), ("a/009/get", ""), ("b/002/set/identify", "")]
COMMANDS += [("group/all/set/mute", "ON"), ("a/000/set/power", "ON"), ("a/scan", "")]
COMMANDS += [("b/scan", ""), ("b/001/forget", ""), ("b/forget", ""), ("bridge/reload", "")]


def random_file(dice, api, ports):
    chains = []
    for name, port in zip("ab", dice.sample(ports, 2), strict=True):
        displays = [{"id": 1}, {"id": 2, "name": dice.choice("XY")}, {"id": 9}]
        chain = {"name": name, "port": port, "model": dice.choice(["dk-ts", "sirius"])}
        chains += [chain | dice.choice([{}, {"displays": displays}, {"displays": displays[:1]}])]
    chains = dice.sample(chains, dice.choice([0, 1, 2, 2, 2]))
    members = [f"{chain['name']}/1" for chain in chains]
    groups = [{"name": "all", "displays": members}] if members and dice.random() < 0.7 else []
    return {"web": api.listen, "chains": chains, "groups": groups}


def lasting(stream):
    values = dict(stream.values)
    return {
        topic: values[topic]
        for topic in values
        if not topic.endswith(("/frame", "/stats", "/event"))
    }


def test_every_request_is_answered_and_an_old_stream_ends_up_as_a_new_one(lab):
    dice, simulators = random.Random(1), [lab.simulator("1-2=dk-ts") for _ in "ab"]
    last = simulators[0].chain(name="a")
    api = serve(lab, last)

    def save(document):
        answer = api.request("PUT", "bridge/config", document, {"If-Match": "*"})
        assert answer.status == 200, answer.text

    with api.stream("?frames=a") as old:
        waiting = []
        for _ in range(40):
            with api.stream():
                waiting += [api.send("POST", *each) for each in dice.sample(COMMANDS, 3)]
                save(random_file(dice, api, [each.port for each in simulators]))
            if dice.random() < 0.2:
                wait_until(lambda: api.post("a/001/get").json["status"] != "unavailable")
        save({"web": api.listen})
        statuses = [read_answer(each).json["status"] for each in waiting]
        assert {"ok", "invalid", "unavailable"} <= set(statuses)

        save({"web": api.listen, "chains": [last]})
        old.wait_for("bridge/info", reloads=api.get("bridge/info").json["reloads"])
        with api.stream() as new:
            new.wait_until_complete()
            new.wait("a/002/status", "online")
            wait_until(
                lambda: lasting(old) == lasting(new), describe=lambda: (lasting(old), lasting(new))
            )
