"""The real Home Assistant against the real binary."""

import json
import re
import shutil
from datetime import datetime, timedelta, timezone
from pathlib import Path

import installs
import pytest

from harness.lab import ALL_MODELS, MIXED, QUICK_POLLS
from harness.process import PATIENCE, ROOT, free_port, wait_until
from harness.vectors import vectors

EXAMPLES = ROOT / "config/home-assistant"
TIMES_AS_TEXT = {"homeassistant": {"time_platform": "text"}}
ITS_OWN = [
    "aiohttp_fast_zlib",  # an optional speed-up that is not installed
    "async_forward_entry_setups for integration mqtt",  # its race when discovery adds platforms
    "STANDBY was used from universal",  # in that platform's own code
]
KEYS = {"menu", "source", "up", "down", "left", "right", "enter", "exit"}


class HomeAssistant:
    def __init__(self, lab):
        self.lab = lab
        self.folder = lab.folder / "home-assistant"
        (self.folder / "packages").mkdir(parents=True)
        self.runs = []

    def start(self):
        host = Path(__file__).with_name("hass_host.py")
        arguments = [host, self.folder, self.lab.broker_port, free_port()]
        self.runs.append(self.lab.start("hass", installs.home_assistant(), *arguments, talks=True))
        self.ask("devices")

    def stop(self):
        self.runs[-1].child.stdin.close()
        assert self.runs[-1].child.wait(120) == 0

    def ask(self, *request):
        answer = self.runs[-1].ask(json.dumps(request))
        assert answer, self.runs[-1].log
        return json.loads(answer)

    def entities(self, device=""):
        """By what follows `sicp2mqtt_` and `device` in the unique ID."""
        prefix = f"sicp2mqtt_{device}"
        found = self.ask("entities").items()
        return {key[len(prefix) :]: value for key, value in found if key.startswith(prefix)}

    def call(self, action, entity_id, **data):
        self.ask("call", action, {"entity_id": entity_id} | data)

    def wait(self, device, timeout=PATIENCE, **states):
        def shown():
            entities = self.entities(f"{device}_")
            return {key: entities.get(key, {}).get("state") for key in states}

        wait_until(lambda: shown() == states, timeout, lambda: f"for {states} in {shown()}")


@pytest.fixture
def hass(lab):
    hass = HomeAssistant(lab)
    yield hass
    hass.stop()
    log = "".join(run.log for run in hass.runs)
    records = re.split(r"^(?=WARNING|ERROR|CRITICAL)", log, flags=re.MULTILINE)[1:]
    ours = [text for text in records if not any(own in text.splitlines()[0] for own in ITS_OWN)]
    assert not ours, "".join(ours)


def as_shown(value):
    return {"ON": "on", "OFF": "off"}.get(value, value)


def key_of(vector):
    return f"key_{vector.value}" if vector.property == "key" else vector.property


def operate(hass, entity_id, value):
    domain = entity_id.split(".")[0]
    action, data = {
        "switch": (f"turn_{value.lower()}", {}),
        "button": ("press", {}),
        "select": ("select_option", {"option": value}),
        "number": ("set_value", {"value": value}),
        "text": ("set_value", {"value": value}),
    }[domain]
    hass.call(f"{domain}.{action}", entity_id, **data)


@pytest.mark.parametrize("model", MIXED.values())
def test_every_entity_shows_the_display_and_sends_the_manuals_frame(lab, hass, model):
    client, simulator, _ = lab.up(f"1={model}", allow_factory_reset=True, sections=TIMES_AS_TEXT)
    announced = client.discovery("sicp2mqtt_lobby_001")["components"]
    hass.start()
    wait_until(lambda: hass.entities("lobby_001_").keys() == announced.keys())
    hidden = {key for key, entity in hass.entities("lobby_001_").items() if entity["disabled"]}
    assert hidden == {key for key in announced if key.startswith(("color_", "factory_reset"))}
    hass.ask("enable_all")
    hass.stop()
    hass.start()

    client.command("lobby/001", "get")
    state = client.state("lobby/001")
    del state["phase"]  # the bridge's conclusion, not a property of the display
    for name, value in state.items():
        held = as_shown(simulator.do(f"get 1 {name}"))
        expected = value if name == "clock" else "unknown" if value is None else held
        hass.wait("lobby_001", **{name: expected})

    entities = hass.entities("lobby_001_")
    for vector in vectors(model, "set"):
        operate(hass, entities[key_of(vector)]["entity_id"], vector.value)
        wait_until(lambda sent=vector.request: simulator.writes()[-1:] == [sent])
        if vector.property in client.state("lobby/001"):
            hass.wait("lobby_001", **{vector.property: as_shown(vector.value)})

    untried = entities.keys() - {key_of(vector) for vector in vectors(model, "set")}
    for key in sorted(key for key in untried if "sensor" not in entities[key]["entity_id"]):
        before = len(simulator.writes())
        operate(hass, entities[key]["entity_id"], "201")
        wait_until(lambda count=before: len(simulator.writes()) > count)
        if key == "clock_now":
            assert simulator.writes()[-1].startswith("001CTMW")
        else:
            assert simulator.do(f"get 1 {key}") == "201"


def test_it_feels_native(lab, hass):
    displays = [{"id": number, "model": model} for number, model in MIXED.items()]
    displays[3] |= {
        "name": 'Café "{{ 1 }}"',
        "area": "Hall",
        "source_names": {"HDMI1": "{{ é }}'\""},
    }
    groups = {"groups": [{"name": "wall", "displays": ["4-6"], "wall": {"columns": 3, "rows": 1}}]}
    lab.broker()
    simulator = lab.simulator(ALL_MODELS)
    hass.start()
    lab.bridge(simulator.chain(displays=displays), **groups)
    hass.wait("lobby_004", source="{{ é }}'\"", temperature="41")
    announced = lab.client().discovery("sicp2mqtt_lobby_004")["components"]
    wait_until(lambda: hass.entities("lobby_004_").keys() == announced.keys())
    hass.wait("lobby_005", volume="30")
    hass.wait("group_wall", power="on", video_wall="unknown")
    hass.wait("lobby", port="on", all_off="unknown", displays_online="6", timeouts="0")

    devices, entities = hass.ask("devices"), hass.entities("lobby_004_")
    display = devices["sicp2mqtt_lobby_004"]
    assert (display["name"], display["area"]) == ('Café "{{ 1 }}"', "Hall")
    assert (display["maker"], display["model"]) == ("GPO Display", "dk-ts")
    assert display["via"] == devices["sicp2mqtt_lobby"]["id"]
    assert {entity["device"] for entity in entities.values()} == {display["id"]}
    assert entities["power"]["attributes"]["friendly_name"] == display["name"]
    assert {key[4:] for key in entities if key.startswith("key_")} == KEYS
    for key, category, attributes in [
        ("volume", None, {"mode": "slider", "unit_of_measurement": "%", "icon": "mdi:volume-high"}),
        ("backlight", None, {"mode": "slider", "max": 100}),
        ("signal", None, {"device_class": "enum"}),
        ("illuminance", None, {"device_class": "illuminance", "unit_of_measurement": "lx"}),
        ("temperature", "diagnostic", {"device_class": "temperature", "unit_of_measurement": "°C"}),
        ("shutdown_temperature", "config", {"min": 70, "mode": "box"}),
    ]:
        assert entities[key]["category"] == category
        assert attributes.items() <= entities[key]["attributes"].items()
    assert hass.entities("lobby_")["timeouts"]["category"] == "diagnostic"

    hass.call("select.select_option", entities["source"]["entity_id"], option="{{ é }}'\"")
    wait_until(lambda: "004MINWHD10" in simulator.writes())
    hass.call("switch.turn_on", "switch.wall_video_wall")
    hass.wait("group_wall", video_wall="on")
    assert simulator.do("get 6 wall_position") == "3"
    hass.call("button.press", "button.lobby_chain_all_off")
    hass.wait("group_wall", power="off")
    assert "000PWRWOFF0" in simulator.writes()


def test_no_entity_is_lost_while_another_platform_is_being_imported(lab, hass):
    lab.broker()
    hass.start()
    platforms = ["binary_sensor", "button", "number", "select", "sensor", "switch"]
    assert hass.ask("empty_shared_validators", platforms) > 0
    lab.bridge(lab.simulator("1=dk-ts").chain())
    hass.wait("lobby_001", power="on", source="HDMI1", volume="30", key_menu="unknown")
    hass.wait("lobby", port="on", scan="unknown")


def test_unknown_offline_killed_and_restarted_all_show_truly(lab, hass):
    client, simulator, bridge = lab.up(
        "1=dk-ts", "--silent-standby", poll=QUICK_POLLS, warm_up="1s"
    )
    hass.start()
    hass.wait("lobby_001", power="on", source="HDMI1", signal="normal", wall_rows="unknown")
    simulator.do("force 1 MIS COM#")
    hass.wait("lobby_001", source="unknown", volume="30")

    hass.call("switch.turn_off", "switch.lobby_display_1")
    hass.wait("lobby_001", power="off", volume="unavailable")
    hass.call("switch.turn_on", "switch.lobby_display_1")
    hass.wait("lobby_001", power="on", volume="30")
    simulator.do("unplug 1")
    hass.wait("lobby_001", power="unknown", volume="unavailable")
    simulator.do("plug 1")

    hass.stop()
    simulator.do("set 1 volume 44")
    client.wait_state("lobby/001", volume=44)
    client.publish("/homeassistant/device/sicp2mqtt_lobby_001/config", "", retain=True)
    hass.start()
    hass.wait("lobby_001", power="on", volume="44")
    bridge.kill()
    hass.wait("lobby_001", power="unavailable", volume="unavailable")
    hass.wait("lobby", port="unavailable")


def test_a_changed_model_removes_entities_and_forget_removes_the_device(lab, hass):
    client, simulator, bridge = lab.up("1-2=sirius", sections=TIMES_AS_TEXT)
    hass.start()
    client.set("lobby/001", source="HDMI3")
    hass.wait("lobby_001", source="HDMI3", on_time="08:00:00")
    hass.wait("lobby_002", volume="30")
    bridge.stop()
    simulator.stop()
    lab.bridge(lab.simulator("1=pa").chain())
    kept = {"power", "source", "signal", "volume", "mute", "backlight", "auto_adjust"}
    kept |= {"key_menu", "key_up", "key_down", "key_enter"}
    wait_until(lambda: hass.entities("lobby_001_").keys() == kept)
    hass.wait("lobby_001", source="HDMI1")
    hass.wait("lobby_002", power="unknown", volume="unavailable")
    client.command("lobby/002", "forget")
    wait_until(lambda: "sicp2mqtt_lobby_002" not in hass.ask("devices"))


def run_the_examples(lab, hass):
    lab.broker()
    for name in ("media_player.yaml", "automations.yaml"):
        shutil.copy(EXAMPLES / name, hass.folder / "packages")
    simulator = lab.simulator("1=dk-ts,2-5=sirius")
    flags = ["--port", simulator.port, "--broker", lab.url]
    env = {"SICP2MQTT_HTTP_LISTEN": "off"}
    lab.run("--config", ROOT / "config/sicp2mqtt.example.yaml", *flags, env=env)
    hass.start()
    hass.wait("lobby_001", source="Signage", volume="30", mute="off", signal="normal")
    hass.wait("lobby", all_on="unknown", all_off="unknown")
    return simulator


def test_the_example_media_player_and_dashboard(lab, hass):
    simulator = run_the_examples(lab, hass)

    def player():
        found = hass.ask("entities")["reception_media_player"]
        return found["attributes"] | {"state": found["state"]}

    wait_until(lambda: player().get("volume_level") == 0.3)
    assert player()["source_list"] == ["Signage", "HDMI2", "DP1", "DP2"]
    for action, data, frame, shown in [
        ("select_source", {"source": "DP1"}, "001MINWDP10", {"source": "DP1"}),
        ("volume_set", {"volume_level": 0.57}, "001VOLW0570", {"volume_level": 0.57}),
        ("volume_mute", {"is_volume_muted": True}, "001MUTW-ON0", {"is_volume_muted": True}),
        ("volume_mute", {"is_volume_muted": False}, "001MUTWOFF0", {"is_volume_muted": False}),
        ("turn_off", {}, "001PWRWOFF0", {"state": "off"}),
        ("turn_on", {}, "001PWRW-ON0", {"state": "on"}),
    ]:
        hass.call(f"media_player.{action}", "media_player.reception", **data)
        wait_until(lambda shown=shown: shown.items() <= player().items(), describe=player)
        assert simulator.writes()[-1] == frame

    pattern = r"(?:entity:|-) (\w+\.\w+)"
    used = set(re.findall(pattern, (EXAMPLES / "dashboard.yaml").read_text()))
    assert len(used) > 15
    wait_until(lambda: used <= {entity["entity_id"] for entity in hass.ask("entities").values()})


def test_the_example_automations(lab, hass):
    simulator = run_the_examples(lab, hass)
    for helper, frame in [("lobby_closes", "000PWRWOFF0"), ("lobby_opens", "000PWRW-ON0")]:
        soon = datetime.now(timezone.utc) + timedelta(seconds=4)
        hass.call(
            "input_datetime.set_datetime", f"input_datetime.{helper}", time=f"{soon:%H:%M:%S}"
        )
        wait_until(lambda frame=frame: frame in simulator.writes())
    simulator.do("set 1 source DP2")
    simulator.do("set 1 signal no_signal")
    wait_until(lambda: "001MINWHD10" in simulator.writes(), 90)
