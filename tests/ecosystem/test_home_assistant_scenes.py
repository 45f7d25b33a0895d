"""Areas, voice and scenes, which act on many entities at once."""

import pytest

from harness import installs
from harness.lab import QUICK_POLLS
from harness.process import wait_until

RECEPTION = [{"id": 1, "model": "dk-ts", "name": "Reception"}]
CONTROLS = [
    "select.reception_source",
    "number.reception_volume",
    "number.reception_backlight",
    "switch.reception",
]


def start(lab, hass, simulator, *integrations, sections=None, **settings):
    lab.broker()
    client = lab.client()
    chain = simulator.chain(poll=QUICK_POLLS, warm_up="3s", **settings)
    config = lab.config(chain, **(sections or {}))
    lab.run("--config", config)
    hass.add_players(config)
    hass.start(*integrations)
    return client


def save_scene(hass, entities):
    hass.ask("call", "scene.create", {"scene_id": "saved", "snapshot_entities": entities})


def test_an_area_and_a_voice_switch_only_power(lab, hass):
    own = {"name": "own", "extends": "dk-ts"}
    own["properties"] = {"freeze": {"type": "switch", "write": "KPL"}}
    displays = [
        {"id": 1, "model": "own", "name": "Reception", "area": "Lobby"},
        {"id": "2-3", "model": "dk-ts", "area": "Lobby"},
    ]
    wall = {"name": "wall", "displays": ["2-3"], "area": "Lobby", "wall": {"columns": 2, "rows": 1}}
    simulator = lab.simulator("1-3=dk-ts")
    sections = {"models": [own], "groups": [wall]}
    client = start(lab, hass, simulator, "conversation", displays=displays, sections=sections)
    hass.wait_for_all(client, "lobby_001", "lobby_002", "lobby_003", "group_wall")
    hass.wait("group_wall", power="on", mute="off")

    def all_become(state):
        for number in "123":
            hass.wait(f"lobby_00{number}", power=state, phase=state)

    for domain in ("homeassistant", "switch"):
        for state in ("off", "on"):
            hass.ask("call", f"{domain}.turn_{state}", {"area_id": "lobby"})
            all_become(state)
    for state in ("off", "on"):
        answer = hass.ask("intend", f"HassTurn{state.title()}", {"area": "Lobby"})
        assert answer["response_type"] == "action_done", answer
        all_become(state)
    assert hass.ask("say", "turn off Reception")["response_type"] == "action_done"
    hass.wait("lobby_001", power="off")
    client.catch_up()
    assert {frame[3:6] for frame in simulator.writes()} == {"PWR"}
    assert hass.ask("failures") == []


@pytest.mark.parametrize("standby", [[], ["--silent-standby"]], ids=["answering", "silent"])
def test_a_scene_brings_everything_back_from_standby(lab, hass, standby):
    simulator = lab.simulator("1=dk-ts", "--warm-up", "1s", *standby)
    client = start(lab, hass, simulator, "scene", displays=RECEPTION)
    saved = {"source": "DP1", "volume": 12, "backlight": 34}
    shown = {key: str(value) for key, value in saved.items()}
    client.set("lobby/001", **saved)
    hass.wait("lobby_001", power="on", **shown)
    save_scene(hass, CONTROLS)

    client.set("lobby/001", source="HDMI2", volume=70, backlight=90, power="OFF")
    hass.wait("lobby_001", phase="off", connectivity="off" if standby else "on", volume="70")
    hass.call("scene.turn_on", "scene.saved")
    hass.wait("lobby_001", phase="on", **shown)
    wait_until(lambda: {key: simulator.do(f"get 1 {key}") for key in shown} == shown)
    assert hass.ask("failures") == []


# A universal player cannot wait between its steps.
@pytest.mark.parametrize("hass", [installs.NEWEST], indirect=True)
def test_a_players_scene_wakes_a_display_that_its_remote_made_silent(lab, hass):
    simulator = lab.simulator("1=dk-ts", "--silent-standby")
    start(lab, hass, simulator, "scene", displays=RECEPTION)
    hass.wait_player("lobby_001", state="on", source="HDMI1", volume_level=0.3)
    save_scene(hass, ["media_player.reception"])
    for line in ("source DP2", "volume 5", "power OFF"):
        simulator.do(f"set 1 {line}")
    hass.wait("lobby_001", phase="unreachable", source="unavailable")
    hass.call("scene.turn_on", "scene.saved")
    held = {"power": "ON", "source": "HDMI1", "volume": "30"}
    wait_until(lambda: {key: simulator.do(f"get 1 {key}") for key in held} == held)


def test_power_that_cannot_be_read_is_assumed_and_can_always_be_sent(lab, hass):
    simulator = lab.simulator("1=sirius,2=ctouch,3=pa")
    groups = {"groups": [{"name": "mixed", "displays": ["1", "3"]}]}
    client = start(lab, hass, simulator, "scene", sections=groups)
    hass.wait_for_all(client, "lobby_001", "lobby_002", "lobby_003", "group_mixed")
    client.set("lobby/001", power="ON")
    hass.wait("lobby_001", power="on", phase="on")
    hass.wait("lobby_002", connectivity="on")
    hass.wait("lobby_003", power="on")
    hass.wait("group_mixed", power="on")
    entities = hass.entities().items()
    assumed = {key for key, entity in entities if entity["attributes"].get("assumed_state")}
    assert {"lobby_001_power", "lobby_002_power", "group_mixed_power", "lobby_003_mute"} <= assumed
    assert not {"lobby_003_power", "lobby_001_mute"} & assumed
    hass.wait_player("lobby_001", state="on", assumed_state=True, source="HDMI1")

    save_scene(hass, ["media_player.lobby_display_1"])
    for action, target in [("switch", "switch.lobby_display_1"), ("scene", "scene.saved")]:
        simulator.do("set 1 power OFF")
        hass.call(f"{action}.turn_on", target)
        wait_until(lambda: simulator.do("get 1 power") == "ON")


def test_an_assumed_switch_goes_back_when_its_command_is_refused(lab, hass):
    client, simulator, _ = lab.up("1=pa")
    hass.start()
    client.set("lobby/001", mute="OFF")
    client.command("lobby/001", "get")  # so that no later poll has news to publish
    hass.wait("lobby_001", mute="off", command_failed="unknown")
    simulator.do("force 1 MUT ERROR")
    hass.call("switch.turn_on", "switch.lobby_display_1_mute")
    wait_until(lambda: hass.ask("failures"))
    hass.wait("lobby_001", mute="off")
