"""The main job: state out, commands in, one result each."""

import json
import time
from datetime import datetime, timedelta, timezone

import pytest

from harness.lab import ALL_MODELS, MIXED, QUICK_POLLS
from harness.process import wait_until
from harness.vectors import vectors


def test_a_mixed_chain_shows_every_stateful_property(lab):
    client, _, _ = lab.up(ALL_MODELS)
    expected = {
        "power": "ON",
        "source": "HDMI1",
        "signal": "normal",
        "volume": 30,
        "mute": None,
        "backlight": 80,
        "phase": "on",
        "problem": "none",
    }
    client.wait_state("lobby/001", **expected)
    late = lab.client()
    assert late.state("lobby/001") == expected
    assert late.state("lobby/006")["power"] is None
    assert len([key for key in late.state("lobby/006") if key.startswith("color_")]) == 32
    info = late.document("lobby/002/info")
    assert (info["model"], info["name"]) == ("poe", "Lobby display 2")
    assert info["properties"]["source"]["options"] == ["VGA", "HDMI1", "DisplayPort"]
    assert info["properties"]["volume"].items() >= {"min": 0, "max": 100}.items()
    assert info["properties"]["mute"].items() >= {"readable": False, "writable": True}.items()
    late.wait_online("lobby", "lobby/005")


@pytest.mark.parametrize("model", MIXED.values())
def test_every_vector_works_over_mqtt(lab, model):
    client, simulator, _ = lab.up(f"1={model}", allow_factory_reset=True, warm_up="2s")
    for vector in vectors(model, "set"):
        result = client.command("lobby/001", f"set/{vector.property}", vector.value)
        assert result == {"status": "ok", "details": {vector.property: "ok"}}
        assert simulator.writes()[-1] == vector.request
        assert str(client.state("lobby/001").get(vector.property, vector.value)) == vector.value
    for vector in vectors(model, "get"):
        if vector.property not in ("power", "clock"):
            simulator.do(f"set 1 {vector.property} {vector.value}")
    result = client.command("lobby/001", "get", {"request_id": 7})
    assert (result["status"], result["request_id"]) == ("ok", 7)
    for name, vector in {vector.property: vector for vector in vectors(model, "get")}.items():
        assert vector.request in simulator.requests()
        assert name == "clock" or str(client.state("lobby/001")[name]) == vector.value


def test_a_json_command_powers_on_first_and_off_last(lab):
    client, simulator, _ = lab.up("1=dk-ts", "--warm-up", "1s")
    client.set("lobby/001", power="OFF", volume=5)
    command = {"source": "DP1", "power": "ON", "request_id": 'a"1'}
    assert client.command("lobby/001", "set", command) == {
        "request_id": 'a"1',
        "status": "ok",
        "details": {"source": "ok", "power": "ok"},
    }
    assert simulator.writes() == ["001VOLW0050", "001PWRWOFF0", "001PWRW-ON0", "001MINWDP10"]


def test_values_are_taken_in_all_their_spellings(lab):
    names = {"HDMI2": 'Café "{{ x }}"', "DP1": '"quoted"'}
    client, _, _ = lab.up(
        "1=sirius", displays=[{"id": 1, "model": "sirius", "source_names": names}]
    )
    for name, payload, shown in [
        ("mute", " on\n", "ON"),
        ("mute", "false", "OFF"),
        ("mute", "1", "ON"),
        ("mute", "TOGGLE", "OFF"),
        ("mute", '"On"', "ON"),
        ("volume", "40.0", 40),
        ("volume", '" 41 "', 41),
        ("source", "hdmi 1", "HDMI1"),
        ("source", 'CAFÉ "{{ x }}"', names["HDMI2"]),
        ("source", '"quoted"', '"quoted"'),
        ("source", "HDMI2", names["HDMI2"]),
        ("on_time", "7:30", "07:30:00"),
    ]:
        assert client.command("lobby/001", f"set/{name}", payload)["status"] == "ok"
        assert client.state("lobby/001")[name] == shown
    client.set("lobby/001", mute=True, volume="12", backlight=3e1)
    client.publish("lobby/1/set/volume", "13")
    client.wait_state("lobby/001", mute="ON", volume=13, backlight=30)


BAD_COMMANDS = [
    ("set/volume", "101", "0 to 100"),
    ("set/volume", "4294967336", "0 to 100"),
    ("set/volume", "NaN", "0 to 100"),
    ("set/volume", "40 and more", "0 to 100"),
    ("set/volume", b"40\0" + b"0", "plain UTF-8"),
    ("set/volume", '"40\\u00000"', "0 to 100"),
    ("set/volume", "4" * 100_000, "8192 bytes"),
    ("set/source", b"HDMI\xff", "plain UTF-8"),
    ("set/source", "HDMI1\r\x0f001PWRWOFF0\r", "HDMI1, HDMI2, DP1, DP2"),
    ("set/power", " ", "ON, OFF"),
    ("set/signal", "normal", "can only be read"),
    ("set/clock", "now", "it has power, source"),
    ("set/volume/up", "1", "no property"),
    ("set/wall_rows", "toggle", "1 to 10"),
    ("set", "ON", "send an object"),
    ("set", "[1]", "not an object"),
    ("set", "{}", "no property is named"),
    ("set", '{"mute":"ON","volume":1e999}', "0 to 100"),
    ("set", '{"mute":"ON","volume":null}', "a string, a number"),
    ("set", '{"mute":"ON"} x', "malformed"),
    ("set", '{"mute":"ON\\u0000x"}', "control character"),
    ("set", '{"mute":"ON","Mute":"OFF"}', "twice"),
    ("set", '{"mute":"ON","request_id":{}}', "request_id takes"),
    ("set", '{"mute":' + "[" * 4000, "nested deeper"),
]


def test_a_bad_command_is_invalid_and_nothing_reaches_the_line(lab):
    client, simulator, _ = lab.up("1=dk-ts")
    for verb, payload, hint in BAD_COMMANDS:
        result = client.command("lobby/001", verb, payload)
        assert result["status"] == "invalid" and hint in result["error"], (payload[:50], result)
    result = client.command("lobby/001", "set", {"power": "OFF", "volume": [], "request_id": "r"})
    assert result["request_id"] == "r"
    assert result["details"] == {"power": "invalid", "volume": "invalid"}
    for unknown in ("lobby/002", "lobby/101", "attic/001", "group/none"):
        assert "is not known" in client.command(unknown, "set/power", "ON")["error"]
    client.publish("lobby/001/set/power", "")
    client.set("lobby/001", volume=1)
    assert simulator.writes() == ["001VOLW0010"]
    assert len(client.results("lobby/001")) == len(BAD_COMMANDS) + 2


def test_failures_have_their_own_status_and_the_request_id(lab):
    client, simulator, _ = lab.up("1-2=dk-ts")
    simulator.do("force 1 VOL ERROR")
    simulator.do("unplug 2")
    for number, status in [(1, "refused"), (2, "timeout")]:
        result = client.command(f"lobby/00{number}", "set", {"volume": 1, "request_id": "x"})
        assert (result["request_id"], result["status"]) == ("x", status)
        assert result["details"] == {"volume": status} and f"lobby/00{number}" in result["error"]
    simulator.stop()
    client.wait("lobby/status", "offline")
    assert client.command("lobby/001", "set/mute", "ON")["status"] == "unavailable"


def test_a_slider_ends_on_its_last_value_with_one_result_each(lab):
    client, _, _ = lab.up("1=dk-ts")
    client.set("lobby/001", volume=0)
    before = len(client.history("lobby/001/state"))
    for value in range(1, 101):
        client.publish("lobby/001/set", {"volume": value, "request_id": value})
    wait_until(lambda: len(client.results("lobby/001")) == 101)
    results = client.results("lobby/001")[1:]
    assert sorted(result["request_id"] for result in results) == list(range(1, 101))
    assert {result["status"] for result in results} == {"ok", "superseded"}
    shown = [json.loads(text)["volume"] for text in client.history("lobby/001/state")[before:]]
    assert shown == sorted(shown) and shown[-1] == 100


def test_the_wildcard_sends_one_frame_and_repairs_who_missed_it(lab):
    client, simulator, _ = lab.up("1-3=dk-ts,4=ctouch")
    simulator.do("fault 2 ignore-wildcard on")
    assert client.command("lobby/000", "set/power", "OFF") == {
        "status": "ok",
        "details": {f"lobby/00{number}": "ok" for number in range(1, 5)},
    }
    assert simulator.writes()[0] == "000PWRWOFF0"
    assert sorted(simulator.writes()[1:]) == ["002PWRWOFF0", "004PWRWOFF0"]
    for number in range(1, 5):
        assert client.state(f"lobby/00{number}")["power"] == "OFF"
    assert client.command("lobby/000", "set", {"power": "toggle"})["status"] == "ok"
    assert simulator.do("get 2 power") == "ON"
    assert "only power" in client.command("lobby/000", "set/volume", "1")["error"]


def test_state_is_published_only_on_a_change(lab):
    client, simulator, _ = lab.up("1=sirius", poll=QUICK_POLLS)
    client.wait_state("lobby/001", displayport_speed="2.7G", illuminance=320)
    count = len(client.history("lobby/001/state"))
    wait_until(lambda: simulator.requests().count("001CTSR0000") >= 3)
    simulator.do("set 1 volume 77")
    client.wait_state("lobby/001", volume=77)
    assert len(client.history("lobby/001/state")) == count + 1


def test_clock_now_is_local_time(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=sirius")
    lab.bridge(simulator.chain(), env={"TZ": "XXX-5:45"})
    client.wait_online("lobby/001")
    start = int(time.time()) - 1
    client.set("lobby/001", clock="now")
    zone = timezone(timedelta(hours=5, minutes=45))
    moments = (datetime.fromtimestamp(at, zone) for at in range(start, int(time.time()) + 1))
    assert client.state("lobby/001")["clock"] in [f"{moment:%H:%M:%S}" for moment in moments]


def test_factory_reset_is_guarded(lab):
    groups = {"groups": [{"name": "all", "displays": ["lobby/1"]}]}
    client, simulator, bridge = lab.up("1=pa", sections=groups)
    assert (
        "allow_factory_reset" in client.command("lobby/001", "set/factory_reset", "RESET")["error"]
    )
    assert "factory_reset" not in client.discovery("sicp2mqtt_lobby_001")["components"]
    bridge.stop()
    client.wait("bridge/status", "offline")
    lab.bridge(simulator.chain(allow_factory_reset=True), **groups)
    client.wait_online("lobby/001")
    for device, payload in [
        ("lobby/001", "ON"),
        ("lobby/001", "reset"),
        ("lobby/000", "RESET"),
        ("group/all", "RESET"),
    ]:
        assert client.command(device, "set/factory_reset", payload)["status"] == "invalid"
    client.set("lobby/001", volume=99, mute="ON")
    client.set("lobby/001", factory_reset="RESET")
    assert simulator.writes() == ["001VOLW0990", "001MUTW-ON0", "001RSTW0000"]
    client.wait_state("lobby/001", volume=30, mute=None)


@pytest.mark.real_pace
def test_several_chains_run_side_by_side_and_report_stats(lab):
    lab.broker()
    client = lab.client(base="site/a")
    pty, tcp = lab.simulator("1=pa"), lab.simulator("1=ctouch", "--listen", "127.0.0.1:0")
    lab.bridge(pty.chain(), tcp.chain(name="hall"), mqtt={"base_topic": "site/a"})
    client.wait_online("lobby/001", "hall/001")
    client.set("hall/001", source="AV")
    assert (pty.writes(), tcp.writes()) == ([], ["001MINW-AV0"])
    power = client.discovery("site_a_hall_001")["components"]["power"]
    assert power["unique_id"] == "site_a_hall_001_power"
    stats = client.document("hall/stats")
    assert stats["exchanges"] >= 32 and 0 < stats["line_load"] <= 100 and stats["reply_time"] > 13
    assert (stats["refusals"], stats["noise"], stats["displays_online"]) == (0, 0, 1)
