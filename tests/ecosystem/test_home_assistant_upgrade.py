"""From version 1 to this one, while Home Assistant runs and after it has restarted."""

import json

from harness.lab import ALL_MODELS
from harness.process import ROOT, wait_until

# All that version 1 left on the broker, with the configuration and the cable that led to it.
VERSION_1 = json.loads((ROOT / "tests/data/discovery-1.json").read_text())
DEVICES = ["lobby", "group_wall", *(f"lobby_00{number}" for number in range(1, 7))]


def test_every_entity_keeps_its_ids(lab, hass):
    lab.broker()
    client = lab.client()
    expected = set()
    for topic, payload in VERSION_1["retained"].items():
        client.publish(f"/{topic}", payload, retain=True)
        if topic.startswith("homeassistant/device/"):
            expected |= {entity["unique_id"] for entity in payload["components"].values()}
        elif topic.startswith("homeassistant/time/") and hass.is_newest:
            expected.add(payload["unique_id"])
    hass.start()
    wait_until(lambda: hass.ask("entities").keys() == expected)
    hass.ask("rename", hass.entities()["lobby_001_power"]["entity_id"], "switch.my_own_name")
    hass.wait("lobby_005", power="on")
    hass.stop()  # so that it has a state of its own to restore, which the next line outdates
    client.publish("lobby/005/state", client.state("lobby/005") | {"power": "OFF"}, retain=True)
    hass.start()
    hass.wait("lobby_005", power="off")
    before, devices = hass.ask("entities"), hass.ask("devices")

    simulator = lab.simulator(ALL_MODELS)
    simulator.do("set 5 power OFF")
    simulator.do("set 1-6 volume 44")
    settings = VERSION_1["configuration"]
    config = lab.config(settings["chains"][0] | {"port": simulator.port}, groups=settings["groups"])
    lab.run("--config", config)
    for device in DEVICES:
        hass.wait(device, command_failed="unknown")
    hass.wait_for_all(client, *DEVICES)
    hass.wait("lobby_001", volume="44", phase="on")
    hass.wait("lobby_005", power="off", phase="off")

    def identity(entity):
        return entity["entity_id"], entity["device"], entity["disabled"], entity["hidden"]

    after = hass.ask("entities")
    assert {key: identity(after[key]) for key in before} == {
        key: identity(entity) for key, entity in before.items()
    }
    names = [(entity["device"], entity["name"]) for entity in after.values()]
    assert len(set(names)) == len(names)
    assert {key: device["id"] for key, device in hass.ask("devices").items()} == {
        key: device["id"] for key, device in devices.items()
    }
    hass.call("switch.turn_off", "switch.my_own_name")
    hass.wait("lobby_001", power="off")

    hass.stop()
    flags = ["--registry", hass.registry]
    hass.add_players(config, *flags)
    hass.start()
    hass.wait_player("lobby_001", state="off")
    hass.wait("lobby_005", power="off")
    hass.wait("group_wall", power="on", mute="unknown")
    # Only a restart makes Home Assistant take an entity's new category.
    hass.ask("call", "homeassistant.turn_on", {"area_id": "hall"})
    hass.wait_player("lobby_001", state="on", volume_level=0.44)
    hass.wait("lobby_005", power="on", phase="on")
    assert {frame[3:6] for frame in simulator.writes()} == {"PWR"}
    assert not hass.missing(hass.print_for(config, "dashboard", *flags))
