"""The entities that discovery makes, in the real Home Assistant against the real binary."""

from datetime import datetime, timedelta
from signal import SIGHUP

import pytest

from harness.lab import ALL_MODELS, MIXED, QUICK_POLLS
from harness.process import wait_until
from harness.vectors import vectors

TIMES_AS_TEXT = {"homeassistant": {"time_platform": "text"}}
KEYS = {"menu", "source", "up", "down", "left", "right", "enter", "exit"}


def times_for(hass):
    return {} if hass.is_newest else TIMES_AS_TEXT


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
        "time": ("set_value", {"time": value}),
    }[domain]
    hass.call(f"{domain}.{action}", entity_id, **data)


def wait_for_value(hass, name, shown):
    """A clock may have run on by the time that it is read again."""
    if name != "clock":
        hass.wait("lobby_001", **{name: shown})
        return
    start = datetime.strptime(shown, "%H:%M:%S")
    soon = {f"{start + timedelta(seconds=passed):%H:%M:%S}" for passed in range(10)}
    wait_until(lambda: hass.entities("lobby_001_")["clock"]["state"] in soon)


@pytest.mark.parametrize("model", MIXED.values())
def test_every_entity_shows_the_display_and_sends_the_manuals_frame(lab, hass, model):
    client, simulator, _ = lab.up(f"1={model}", allow_factory_reset=True, sections=times_for(hass))
    announced = client.document("lobby/001/info")["entities"]
    hass.start()
    wait_until(lambda: hass.entities("lobby_001_").keys() == announced.keys())
    hidden = {key for key, entity in hass.entities("lobby_001_").items() if entity["disabled"]}
    assert hidden == {key for key in announced if key.startswith(("color_", "factory_reset"))}
    hass.ask("enable_all")
    hass.stop()
    hass.start()
    hass.wait_for_all(client, "lobby_001")

    client.command("lobby/001", "get")
    state = client.state("lobby/001")
    assert state.pop("problem") == "none"
    hass.wait("lobby_001", phase=state.pop("phase") or "unknown", connectivity="on")
    for name, value in state.items():
        held = as_shown(simulator.do(f"get 1 {name}"))
        expected = value if name == "clock" else "unknown" if value is None else held
        wait_for_value(hass, name, expected)

    entities = hass.entities("lobby_001_")
    for vector in vectors(model, "set"):
        before = len(simulator.writes())
        operate(hass, entities[key_of(vector)]["entity_id"], vector.value)
        wait_until(lambda sent=vector.request, start=before: sent in simulator.writes()[start:])
        if vector.property in client.state("lobby/001"):
            wait_for_value(hass, vector.property, as_shown(vector.value))

    untried = entities.keys() - {key_of(vector) for vector in vectors(model, "set")}
    untried -= {"identify", "volume_up", "volume_down", "command_failed"}
    for key in sorted(key for key in untried if "sensor" not in entities[key]["entity_id"]):
        before = len(simulator.writes())
        operate(hass, entities[key]["entity_id"], "201")
        if key == "clock_now":
            wait_until(lambda start=before: "001CTMW" in "".join(simulator.writes()[start:]))
        else:
            wait_until(lambda name=key: simulator.do(f"get 1 {name}") == "201")


def test_it_feels_native(lab, hass):
    displays = [{"id": number, "model": model} for number, model in MIXED.items()]
    displays[3] |= {
        "name": 'Café "{{ 1 }}"',
        "area": "Hall",
        "source_names": {"HDMI1": "{{ é }}'\""},
    }
    groups = {"groups": [{"name": "wall", "displays": ["4-6"], "wall": {"columns": 3, "rows": 1}}]}
    lab.broker()
    client, simulator = lab.client(), lab.simulator(ALL_MODELS)
    hass.start()
    lab.bridge(simulator.chain(displays=displays, title="Main lobby"), **groups)
    hass.wait("lobby_004", source="{{ é }}'\"", temperature="41")
    hass.wait_for_all(client, "lobby", "lobby_004", "group_wall")
    announced = client.discovery("sicp2mqtt_lobby_004")["components"]
    assert hass.entities("lobby_004_").keys() == announced.keys()
    hass.wait("lobby_005", volume="30")
    hass.wait("group_wall", power="on", video_wall="unknown")
    hass.wait("lobby", port="on", all_off="unknown", displays_online="6")
    wait_until(
        lambda: hass.entities("lobby_")["timeouts"]["state"]
        == str(client.document("lobby/stats")["timeouts"])
    )

    devices, entities = hass.ask("devices"), hass.entities("lobby_004_")
    display = devices["sicp2mqtt_lobby_004"]
    assert (display["name"], display["area"]) == ('Café "{{ 1 }}"', "Hall")
    assert (display["maker"], display["model"]) == ("GPO Display", "dk-ts")
    assert display["via"] == devices["sicp2mqtt_lobby"]["id"]
    assert display["hardware"] == "Set ID 4 on chain lobby"
    assert devices["sicp2mqtt_lobby"]["name"] == "Main lobby chain"
    assert devices["sicp2mqtt_lobby_005"]["name"] == "Main lobby display 5"
    assert entities["volume"]["entity_id"] == "number.cafe_1_volume"
    assert {entity["device"] for entity in entities.values()} == {display["id"]}
    assert entities["power"]["attributes"]["friendly_name"] == display["name"]
    assert {key[4:] for key in entities if key.startswith("key_")} == KEYS
    for key, category, attributes in [
        ("volume", None, {"mode": "slider", "unit_of_measurement": "%", "icon": "mdi:volume-high"}),
        ("backlight", None, {"mode": "slider", "max": 100}),
        ("signal", None, {"device_class": "enum"}),
        ("illuminance", None, {"device_class": "illuminance", "unit_of_measurement": "lx"}),
        ("temperature", "diagnostic", {"device_class": "temperature", "unit_of_measurement": "°C"}),
        ("phase", "diagnostic", {"device_class": "enum"}),
        ("connectivity", "diagnostic", {"device_class": "connectivity"}),
        ("no_signal", "diagnostic", {"device_class": "problem"}),
        ("identify", "diagnostic", {"device_class": "identify"}),
        ("key_menu", "config", {"icon": "mdi:menu"}),
        ("shutdown_temperature", "config", {"min": 70, "mode": "box"}),
    ]:
        assert entities[key]["category"] == category
        assert attributes.items() <= entities[key]["attributes"].items()
    prominent = {key for key, entity in entities.items() if not entity["category"]}
    assert prominent == {"power", "source", "volume", "backlight", "signal", "illuminance"}
    assert entities["key_menu"]["hidden"] == entities["wall_rows"]["hidden"] == hass.is_newest
    assert hass.entities("lobby_")["timeouts"]["category"] == "diagnostic"

    hass.call("select.select_option", entities["source"]["entity_id"], option="{{ é }}'\"")
    wait_until(lambda: "004MINWHD10" in simulator.writes())
    hass.call("switch.turn_on", "switch.wall_video_wall")
    hass.wait("group_wall", video_wall="on")
    wait_until(lambda: simulator.do("get 6 wall_position") == "3")
    hass.call("button.press", "button.main_lobby_chain_all_off")
    hass.wait("group_wall", power="off")
    wait_until(lambda: "000PWRWOFF0" in simulator.writes())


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
    hass.wait("lobby_001", power="off", phase="off", volume="30", connectivity="off")
    hass.call("switch.turn_on", "switch.lobby_display_1")
    hass.wait("lobby_001", power="on", volume="30")
    simulator.do("unplug 1")
    hass.wait(
        "lobby_001", power="unknown", volume="unavailable", phase="unreachable", connectivity="off"
    )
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
    client, simulator, bridge = lab.up("1-2=sirius", sections=times_for(hass))
    hass.start()
    client.set("lobby/001", source="HDMI3")
    hass.wait("lobby_001", source="HDMI3", on_time="08:00:00")
    hass.wait("lobby_002", volume="30")
    bridge.stop()
    simulator.stop()
    lab.bridge(lab.simulator("1=pa").chain())
    kept = {"power", "source", "signal", "volume", "mute", "backlight", "auto_adjust"}
    kept |= {"key_menu", "key_up", "key_down", "key_enter", "volume_up", "volume_down"}
    kept |= {"phase", "connectivity", "no_signal", "identify", "command_failed"}
    wait_until(lambda: hass.entities("lobby_001_").keys() == kept)
    hass.wait("lobby_001", source="HDMI1")
    hass.wait("lobby_002", power="unknown", volume="unavailable")
    client.command("lobby/002", "forget")
    wait_until(lambda: "sicp2mqtt_lobby_002" not in hass.ask("devices"))


def test_no_signal_is_a_problem_and_identify_blinks(lab, hass):
    groups = {"groups": [{"name": "both", "displays": ["1-2"]}]}
    _, simulator, _ = lab.up("1-2=dk-ts", poll=QUICK_POLLS, sections=groups)
    hass.start()
    for signal, problem in [("no_signal", "on"), ("normal", "off"), ("dpms", "on")]:
        simulator.do(f"set 2 signal {signal}")
        hass.wait("lobby_002", signal=signal, no_signal=problem)
        hass.wait("group_both", signal=signal, no_signal=problem)
    hass.call("switch.turn_off", "switch.lobby_display_2")
    hass.wait("lobby_002", signal="unknown", no_signal="off")

    hass.wait("lobby_001", backlight="80", identify="unknown")
    hass.call("button.press", "button.lobby_display_1_identify")
    wait_until(lambda: simulator.writes().count("001DIMW0800") == 3)


def test_a_failed_command_fires_an_event_once(lab, hass):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1-2=dk-ts")
    stale = {"status": "timeout", "details": {}, "error": "long ago"}
    client.publish("lobby/001/result", stale, retain=True)
    config = lab.config(simulator.chain(), groups=[{"name": "both", "displays": ["1-2"]}])
    bridge = lab.run("--config", config)
    hass.start()
    hass.wait_for_all(client, "lobby", "lobby_001", "lobby_002", "group_both")
    hass.wait("lobby_001", volume="30", command_failed="unknown")
    hass.wait("group_both", volume="30", command_failed="unknown")
    hass.wait("lobby", all_off="unknown", command_failed="unknown")
    for volume in range(40, 50):  # all but a few are superseded
        client.publish("lobby/001/set/volume", volume)
    hass.wait("lobby_001", volume="49")
    assert hass.ask("failures") == []

    def fails(source, count):
        failure = wait_until(lambda: hass.ask("failures")[count - 1 :])[0]
        assert failure["entity_id"] == f"event.{source}_command_failed"
        return failure

    simulator.do("force 1 VOL ERROR")
    hass.call("number.set_value", "number.lobby_display_1_volume", value=10)
    failure = fails("lobby_display_1", 1)
    assert (failure["event_type"], failure["details"]) == ("refused", {"volume": "refused"})
    client.catch_up()
    assert failure["error"] == client.results("lobby/001")[-1]["error"]
    hass.call("number.set_value", "number.both_volume", value=10)
    assert fails("both", 2)["details"] == {"lobby/001": "refused", "lobby/002": "ok"}
    client.publish("lobby/002/set", {"source": '{{ 1 }}"', "request_id": "a"})
    failure = fails("lobby_display_2", 3)
    assert (failure["event_type"], failure["request_id"]) == ("invalid", "a")
    assert "{{ 1 }}" in failure["error"]
    simulator.do("unplug 2")
    hass.wait("lobby_002", connectivity="off")
    hass.call("button.press", "button.lobby_chain_all_off")
    assert fails("lobby_chain", 4)["event_type"] == "timeout"

    config.write_text(config.read_text().replace("name: both", "name: both\n  title: Pair"))
    bridge.child.send_signal(SIGHUP)
    wait_until(lambda: hass.ask("devices")["sicp2mqtt_group_both"]["name"] == "Pair")
    bridge.stop()
    hass.wait("lobby_001", power="unavailable")
    lab.run("--config", config)
    hass.wait("lobby_001", power="off")
    client.publish("lobby/001/result", "", retain=True)
    simulator.stop()
    hass.wait("lobby", port="off")
    client.publish("lobby/001/set/power", "ON")
    assert fails("lobby_display_1", 5)["event_type"] == "unavailable"


def test_bridges_without_a_file_are_told_apart(lab, hass):
    lab.broker()
    for base in ("sicp2mqtt", "sicp2mqtt/hall"):
        flags = ["--port", lab.simulator("1=pa").port, "--broker", lab.url, "--ids", "1"]
        lab.run(*flags, env={"SICP2MQTT_MQTT_BASE_TOPIC": base})
    hass.start()
    for device in ("main", "hall_main"):
        hass.wait(device, port="on")
        hass.wait(f"{device}_001", power="on")
    assert {device["name"] for device in hass.ask("devices").values()} == {
        "Main chain",
        "Main display 1",
        "Main chain (sicp2mqtt/hall)",
        "Main display 1 (sicp2mqtt/hall)",
    }
    assert not hass.missing("entity: switch.main_display_1_sicp2mqtt_hall")
