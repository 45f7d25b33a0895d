"""Whatever was reloaded before, the bridge is what a fresh start would make it."""

import json
import os
import random

import pytest

from harness.lab import Lab
from harness.process import wait_until
from harness.reloading import Reloadable, retained

BAUD = 115200
CABLES = ["1-2=dk-ts,3=sirius", "1=ctouch,2=pa-g"]
MODELS = [{1: "dk-ts", 2: "dk-ts", 3: "sirius"}, {1: "ctouch", 2: "pa-g"}]


def some(chance, **keys):
    return {key: value for key, value in keys.items() if chance.random() < 0.5}


def draw_display(chance, number, model):
    name = chance.choice(["Left", "Rechts ü"])
    return {"id": number} | some(
        chance,
        model=chance.choice([model, "own"]) if model == "dk-ts" else model,
        name=f"{name} {model} {number}",
        area=name,
        source_names={"HDMI" if model == "ctouch" else "HDMI1": name},
    )


def draw_chain(chance, name, port, models):
    numbers = chance.sample(sorted(models), chance.randint(1, len(models)))
    poll = {"fast": "100ms", "normal": chance.choice(["300ms", "500ms"]), "slow": "1s"}
    return {"name": name, "port": port, "baud": BAUD, "poll": poll} | {
        "displays": [draw_display(chance, number, models[number]) for number in numbers],
        **some(chance, title=f"The {name}", allow_factory_reset=True, reply_timeout="500ms"),
    }


def draw(chance, ports, cable_of):
    """A configuration without its broker. `cable_of` gives each chain's cable by its name."""
    names = chance.sample(sorted(cable_of), chance.randint(1, 2))
    chains = [draw_chain(chance, n, ports[cable_of[n]], MODELS[cable_of[n]]) for n in names]
    displays = [f"{chain['name']}/{each['id']}" for chain in chains for each in chain["displays"]]
    groups = [
        {"name": name, "displays": chance.sample(displays, chance.randint(1, len(displays)))}
        | some(chance, title=f"Group {name}", area="Hall", stagger="100ms")
        for name in chance.sample(["g", "h"], chance.randint(0, 2))
    ]
    own = {"name": "own", "extends": "dk-ts", "without": [chance.choice(["fan", "mute"])]}
    own |= some(chance, maker="Us", properties={"volume": {"max": 60}})
    hass = some(chance, discovery_prefix="ha", time_platform="text")
    return {"chains": chains, "groups": groups, "models": [own], "homeassistant": hass}


def paths_of(document):
    paths = [f"group/{group['name']}" for group in document["groups"]]
    for chain in document["chains"]:
        paths += [chain["name"], *(f"{chain['name']}/{d['id']:03}" for d in chain["displays"])]
    return paths


def is_about(topic, path):
    _, *middle, _ = topic.split("/")
    device_id = f"sicp2mqtt_{path.replace('/', '_')}"
    is_time = "/" in path and middle[0] == "time" and middle[1].startswith(f"{device_id}_")
    return is_time or middle in (path.split("/"), ["device", device_id])


def published(client, paths):
    """Without the clock, which each bridge has read at another time."""
    found = {
        topic: json.loads(text) if text.startswith("{") else text
        for topic, text in retained(client).items()
        if any(is_about(topic, path) for path in paths)
    }
    return {
        topic: value | {"clock": None} if topic.endswith("/state") else value
        for topic, value in found.items()
    }


def assert_as_if_fresh(client, document, folder, twin_of):
    """Beside a new bridge with a broker of its own, on displays that are just the same."""
    paths = paths_of(document)
    folder.mkdir()
    with Lab(folder) as lab:
        lab.broker()
        fresh = lab.client()
        chains = [chain | {"port": twin_of[chain["port"]]} for chain in document["chains"]]
        lab.bridge(*chains, **{k: v for k, v in document.items() if k not in ("chains", "mqtt")})
        fresh.wait_online(*paths)

        def differences():
            ours, theirs = published(client, paths), published(fresh, paths)
            topics = sorted(ours.keys() | theirs.keys())
            return [(t, ours.get(t), theirs.get(t)) for t in topics if ours.get(t) != theirs.get(t)]

        wait_until(lambda: not differences(), describe=lambda: str(differences()[:1]))


def cables(lab):
    return [lab.simulator(cable, "--baud", str(BAUD)).port for cable in CABLES]


@pytest.mark.parametrize("seed", range(int(os.environ.get("RELOAD_SEEDS", "3"))))
def test_after_any_reloads_it_publishes_what_a_fresh_start_does(lab, seed):
    chance = random.Random(seed)
    lab.broker()
    client, ports = lab.client(), cables(lab)
    twin_of = dict(zip(ports, cables(lab), strict=True))
    first = draw(chance, ports, {"a": 0, "b": 1})
    bridge = Reloadable(lab, *first.pop("chains"), **first)
    client.wait_online()
    ever = set(paths_of(bridge.document))
    for turn in range(2):
        for _ in range(chance.randint(1, 8)):
            bridge.document |= draw(chance, ports, {"a": 0, chance.choice("bc"): 1})
            bridge.reload(client)
            ever |= set(paths_of(bridge.document))
            if chance.random() < 0.5:
                client.wait_online(*paths_of(bridge.document))
        assert_as_if_fresh(client, bridge.document, lab.folder / f"fresh{turn}", twin_of)
        for path in ever - set(paths_of(bridge.document)):
            client.wait(f"{path}/status", "offline")


@pytest.mark.soak
def test_a_thousand_reloads_under_commands_leak_nothing(lab):
    """The sanitizer finds what is lost, and the resident size what is merely kept."""
    chance = random.Random(1)
    lab.broker("allow_anonymous true", "set_tcp_nodelay true")  # or each result waits for 40 ms
    filters = ["sicp2mqtt/+/status", "sicp2mqtt/+/result", "sicp2mqtt/+/+/result"]
    client, ports = lab.client(filters=filters), cables(lab)
    first = draw(chance, ports, {"a": 0, "b": 1})
    options = f"{os.environ.get('ASAN_OPTIONS', '')}:quarantine_size_mb=4:malloc_context_size=2"
    bridge = Reloadable(lab, *first.pop("chains"), **first, env={"ASAN_OPTIONS": options})
    client.wait_online()
    sizes, asked = [], []
    for count in range(1000):
        for path in chance.sample(["a/001", "a/002", "a/003", "b/001", "b/002", "group/g"], 2):
            asked.append(len(asked))
            values = {"volume": chance.randint(0, 99), "mute": "ON", "request_id": asked[-1]}
            client.publish(f"{path}/set", values)
        bridge.document |= draw(chance, ports, {"a": 0, "b": 1})
        bridge.reload(client)
        if count % 250 == 249:
            sizes.append(bridge.process.status("VmRSS"))

    def results():
        texts = [each.text for each in client.messages[:] if '"request_id"' in each.text]
        return [json.loads(text) for text in texts]

    wait_until(lambda: len(results()) >= len(asked))
    assert bridge.process.stop() == 0
    client.wait("bridge/status", "offline")
    assert sorted(each["request_id"] for each in results()) == asked
    assert "ok" in {each["status"] for each in results()}
    print("resident kB:", sizes)
    assert sizes[-1] < sizes[0] * 1.2, sizes
