"""Reloading displays, groups, models, chains and ports."""

import json
import os
import signal
from pathlib import Path

import pytest

from harness.lab import QUICK_POLLS
from harness.process import free_port, http_fetch, is_listening, wait_until
from harness.reloading import Reloadable, retained

BRISK = {"warm_up": "300ms"}  # which is waited out where power cannot be read
PAIR = [{"name": "pair", "displays": ["lobby/1-2"]}]


def up(lab, cable, *flags, sections=None, **settings):
    lab.broker()
    client, simulator = lab.client(), lab.simulator(cable, *flags)
    bridge = Reloadable(lab, simulator.chain(**(BRISK | settings)), **(sections or {}))
    client.wait_online(*(f"lobby/{int(pair.split('=')[0]):03}" for pair in cable.split(",")))
    return client, simulator, bridge


def states(client, device, since=0):
    return [json.loads(text) for text in client.history(f"{device}/state")[since:]]


def test_the_same_file_again_publishes_nothing_and_a_new_name_only_that(lab):
    client, _, bridge = up(lab, "1=ctouch,2=ctouch", sections={"groups": PAIR})
    client.set("group/pair", power="ON", volume=12)
    client.wait_state("lobby/002", phase="on")
    client.wait_state("group/pair", volume=12)
    described = ("/info", "/config", "/status")
    mark = len(client.messages)
    bridge.reload(client)
    bridge.hang_up()
    bridge.chain["displays"][0] |= {"name": "Left", "area": "Hall"}
    bridge.reload(client)
    wait_until(lambda: client.document("lobby/001/info")["name"] == "Left")
    client.set("lobby/001", mute="ON")

    assert client.discovery("sicp2mqtt_lobby_001")["device"]["suggested_area"] == "Hall"
    later = [each for each in client.messages[mark:] if each.topic != "sicp2mqtt/bridge/info"]
    assert all("001" in each.topic for each in later if each.topic.endswith(described))
    assert not [each for each in later if each.text == "offline"]
    assert {json.loads(each.text)["volume"] for each in later if "/state" in each.topic} == {12}
    assert bridge.process.log.count("opened") == bridge.process.log.count("connected") == 1


def test_a_source_is_null_while_it_is_renamed_and_nothing_else_is(lab):
    client, _, bridge = up(lab, "1=ctouch")
    client.set("lobby/001", power="ON", source="AV", volume=12)
    mark, seen = len(client.messages), len(states(client, "lobby/001"))
    bridge.chain["displays"][0]["source_names"] = {"AV": "Tape"}
    bridge.reload(client)
    client.wait_state("lobby/001", source="Tape")
    steps = [each.text for each in client.messages[mark:] if "001" in each.topic]
    assert '"source":null' in steps[0] and '"components"' in steps[1] and "Tape" in steps[1]
    assert {state["volume"] for state in states(client, "lobby/001", seen)} == {12}


def test_what_is_removed_is_offline_until_it_is_forgotten_or_comes_back(lab):
    client, lobby, bridge = up(lab, "1=ctouch,2=ctouch", sections={"groups": PAIR})
    hall = lab.simulator("1=pa")
    bridge.document["chains"].insert(0, hall.chain(name="hall"))
    bridge.reload(client)
    client.wait_online("hall/001")
    client.set("group/pair", power="ON", volume=12)

    bridge.document |= {"chains": [lobby.chain(model="ctouch", displays=[1])], "groups": []}
    bridge.reload(client)
    for device in ("lobby/002", "hall/001", "group/pair"):
        client.wait(f"{device}/status", "offline")
        client.wait_state(device, power=None, phase="unreachable")
        assert client.command(device, "set/power", "ON")["status"] == "invalid"
    client.wait("hall/status", "offline")
    bridge.process.wait_for_log("lobby/002 and 2 more are no longer configured")
    held = [os.readlink(each) for each in Path(f"/proc/{bridge.process.child.pid}/fd").iterdir()]
    assert os.readlink(lobby.port) in held and os.readlink(hall.port) not in held
    for device in ("hall/001", "group/pair", "hall"):
        assert client.command(device, "forget")["status"] == "ok"
    assert not [topic for topic in retained(client) if "hall" in topic or "pair" in topic]

    bridge.document |= {"chains": [lobby.chain(), hall.chain(name="hall")], "groups": PAIR}
    bridge.reload(client)
    client.wait_online("lobby/002", "hall", "hall/001", "group/pair")
    client.wait_state("lobby/002", volume=12)  # which this model cannot read
    assert "offline" not in client.history("lobby/001/status") + client.history("lobby/status")


def test_a_display_that_only_an_earlier_run_had_comes_back_with_its_values(lab):
    client, simulator, bridge = up(lab, "1=ctouch,2=ctouch")
    client.set("lobby/002", power="ON", volume=12)
    bridge.process.stop()
    client.wait("bridge/status", "offline")
    bridge = Reloadable(lab, simulator.chain(model="ctouch", displays=[1]))
    client.wait_online()
    bridge.chain["displays"].append(2)
    bridge.reload(client)
    client.wait_online("lobby/002")
    assert client.state("lobby/002")["volume"] == 12


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("mqtt: {url: localhost}\nchains:\n- port: /x\n  bauds: 1\n", 4, "baud"),
        ("mqtt:\n  url: localhost\n  password: 'hunter2", 3, "quot"),
        ("", None, "no broker"),
        (None, None, "No such file|does not exist"),
    ],
)
def test_a_bad_file_changes_nothing_and_is_explained(lab, text, line, cause):
    client, _, bridge = up(lab, "1=dk-ts")
    bridge.path.unlink()
    if text is not None:
        bridge.path.write_text(text)
    bridge.process.child.send_signal(signal.SIGHUP)
    bridge.process.wait_for_log("error: not reloaded, so nothing has changed")
    result = client.command("bridge", "reload", {"request_id": 7})
    assert (result["status"], result["request_id"]) == ("invalid", 7)
    assert any(words in result["error"] for words in cause.split("|")), result
    assert line is None or (result["line"] == line and f".yaml:{line}:" in result["error"])
    assert result["error"] in bridge.process.log and "hunter2" not in result["error"]
    client.set("lobby/001", volume=3)
    assert client.history("lobby/001/status") == ["online"]


def test_a_file_that_has_vanished_is_not_taken_for_an_empty_one(lab):
    lab.broker()
    client, flags = lab.client(), ["--web", f"127.0.0.1:{free_port()}"]
    bridge = Reloadable(lab, lab.simulator("1=pa").chain(), flags=flags)
    client.wait_online("lobby/001")
    bridge.path.unlink()
    assert "no longer exists" in client.command("bridge", "reload")["error"]
    client.set("lobby/001", volume=3)


def test_only_the_listen_addresses_need_a_restart(lab):
    old, new = free_port(), free_port()
    web = {"listen": f"127.0.0.1:{free_port()}", "password": "secret"}
    sections = {"http": {"listen": f"127.0.0.1:{old}"}, "web": web}
    client, _, bridge = up(lab, "1=pa", sections=sections)
    bridge.document |= {"http": {"listen": f"127.0.0.1:{new}"}, "web": {}}
    bridge.chain["displays"][0]["name"] = "Left"
    for _ in range(2):
        bridge.reload(client, restart=["http.listen", "web.listen", "web.password"])
    assert 'name="Left"' in http_fetch(old, "metrics") and not is_listening(new)
    bridge.process.wait_for_log("restart the bridge to apply http.listen, web.listen")
    bridge.document |= sections
    bridge.reload(client)


def test_flags_and_variables_still_win(lab):
    lab.broker()
    client, simulator = lab.client(base="given"), lab.simulator("1-2=pa")
    env = {"SICP2MQTT_MQTT_BASE_TOPIC": "given"}
    bridge = Reloadable(lab, simulator.chain(), flags=["--port", simulator.port], env=env)
    client.wait_online("lobby/001")
    bridge.document["mqtt"]["base_topic"] = "other"
    bridge.chain["port"] = "/nonexistent"
    bridge.reload(client)
    client.set("lobby/001", volume=3)
    assert client.history("lobby/status") == client.history("bridge/status") == ["online"]


def test_two_chains_swap_their_ports(lab):
    client, first, bridge = up(lab, "1=dk-ts")
    second = lab.simulator("1=dk-ts", "--listen", f"127.0.0.1:{free_port()}")
    second.do("set 1 volume 77")
    bridge.document["chains"].append(second.chain(name="hall"))
    bridge.reload(client)
    client.wait_state("hall/001", volume=77)
    bridge.document["chains"] = [second.chain(), first.chain(name="hall")]
    bridge.reload(client)
    client.wait_state("lobby/001", volume=77)
    client.wait_online("hall/001")
    client.set("hall/001", volume=5)
    assert first.do("get 1 volume") == "5"


@pytest.mark.parametrize("change", ["name", "port"])
def test_a_port_that_is_opened_anew_lets_the_last_reply_pass(lab, change):
    client, simulator, bridge = up(lab, "1=dk-ts", reply_timeout="1500ms")
    alias = lab.path("alias")
    alias.symlink_to(simulator.port)
    simulator.do("fault 1 delay 400ms")
    client.publish("lobby/001/get")
    simulator.wait_for_requests(2)
    bridge.chain[change] = {"name": "hall", "port": str(alias)}[change]
    bridge.reload(client)
    simulator.do("fault 1 delay 0ms")
    client.set(f"{bridge.chain['name']}/001", volume=3)
    turns = "".join("><"[not frame.is_request] for frame in sorted(simulator.frames()))
    assert ">>" not in turns and "answered twice" not in bridge.process.log


@pytest.mark.parametrize("piped", ["file", "password"])
def test_a_pipe_is_not_waited_for_again(lab, piped):
    lab.broker()
    client, pipe = lab.client(), lab.path("pipe")
    os.mkfifo(pipe)
    login = {"username": "u", "password_file": str(pipe)} if piped == "password" else {}
    path = lab.config(lab.simulator("1=pa").chain(), mqtt=login)
    lab.run("--config", path if login else pipe)
    pipe.write_text("secret" if login else path.read_text())
    client.wait_online("lobby/001")
    assert f"{pipe} is a pipe" in client.command("bridge", "reload")["error"]
    client.set("lobby/001", volume=3)


def test_commands_under_way_get_one_result_each(lab):
    client, _, bridge = up(
        lab, "1=dk-ts,2=dk-ts", "--warm-up", "2s", warm_up="20s", poll=QUICK_POLLS
    )
    for device in ("lobby/001", "lobby/002"):
        client.set(device, power="OFF")
    for device in ("lobby/001", "lobby/002"):
        client.publish(f"{device}/set", {"power": "ON", "volume": 9})
    bridge.document["models"] = [{"name": "own", "extends": "dk-ts", "without": ["fan"]}]
    bridge.chain["displays"] = [{"id": 1, "model": "own"}]
    bridge.reload(client)
    wait_until(lambda: len(client.results("lobby/001")) == 2)
    assert client.state("lobby/001")["volume"] == 9
    client.set("lobby/001", mute="ON")
    assert [each["status"] for each in client.results("lobby/001")] == ["ok"] * 3
    assert [each["status"] for each in client.results("lobby/002")] == ["ok", "unavailable"]
    assert "taken out of the configuration" in client.results("lobby/002")[1]["error"]
    assert "fan" not in client.discovery("sicp2mqtt_lobby_001")["components"]


def test_a_chain_goes_from_a_list_to_a_scan_and_back(lab):
    client, simulator, bridge = up(lab, "1=dk-ts")
    simulator.do("add 2=ctouch")
    listed = bridge.chain.pop("displays")
    bridge.reload(client)
    client.wait_online("lobby/002")
    bridge.process.wait_for_log("the scan is over")
    bridge.chain["displays"] = listed
    bridge.reload(client)
    client.wait("lobby/002/status", "offline")
    asked = len(simulator.requests()) + 1  # which may have been on its way
    assert client.command("lobby/001", "get")["status"] == "ok"
    assert {text[:3] for text in simulator.requests()[asked:]} == {"001"}
    assert set(client.history("lobby/001/status")) == {"online"}


def test_discovery_moves_with_its_prefix_and_goes_when_it_is_turned_off(lab):
    def prefixes():
        return {topic.split("/")[0] for topic in retained(client)} - {"sicp2mqtt"}

    client, _, bridge = up(lab, "1=sirius")
    bridge.document["homeassistant"] = {"discovery_prefix": "ha"}
    bridge.reload(client)
    topic = "/ha/device/sicp2mqtt_lobby_001/config"
    wait_until(lambda: client.latest(topic) and prefixes() == {"ha"})
    client.set("lobby/001", volume=3)
    client.publish("/ha/status", "online")
    wait_until(lambda: len(client.history(topic)) == 2)
    client.publish("/ha/status", "")
    bridge.document["homeassistant"] = {"enabled": False}
    bridge.reload(client)
    wait_until(lambda: not prefixes() and "entities" not in client.document("lobby/001/info"))


def test_a_failed_command_repeats_the_state_for_switches_that_were_flipped_in_hope(lab):
    client, simulator, _ = up(lab, "1=ctouch")
    client.set("lobby/001", power="ON", mute="OFF")
    simulator.do("force 1 MUT ERROR")
    mark = len(client.messages)
    assert client.command("lobby/001", "set/mute", "ON")["status"] == "refused"
    state, result = [each for each in client.messages[mark:] if "001" in each.topic][-2:]
    assert json.loads(state.text)["mute"] == "OFF" and result.topic.endswith("/result")
