"""The HTTP API as the topic tree: values, commands, events, and what a page needs beside them."""

import itertools
import json
import socket

import pytest

from harness.api import Api, read_answer, serve
from harness.lab import ALL_MODELS, MIXED, QUICK_POLLS
from harness.process import BINARY, cli, wait_until
from harness.usb import USB_ADAPTER


def without_entities(payload):
    """The entities are for Home Assistant, so only the broker's payloads have them."""
    document = json.loads(payload)
    document.pop("entities", None)
    return document


def test_values_and_results_are_those_of_mqtt(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator(ALL_MODELS)
    groups = [{"name": "pair", "displays": ["lobby/4-5"]}]
    api = serve(lab, simulator.chain(), broker=True, groups=groups)
    devices = [f"lobby/{number:03}" for number in MIXED] + ["group/pair"]
    client.wait_online("lobby", *devices)
    with api.stream() as stream:
        stream.wait_until_complete()
        for device in ("bridge", "lobby", *devices):
            assert api.get(f"{device}/status").text == stream.values[f"{device}/status"] == "online"
        for topic in (f"{device}/{leaf}" for device in devices for leaf in ("info", "state")):
            wait_until(
                lambda topic=topic: api.get(topic).json
                == stream.values[topic]
                == without_entities(client.latest(topic))
            )
    assert api.get("bridge/info").json["version"] == client.document("bridge/info")["version"]
    assert api.get("lobby/4/state").json.keys() == client.state("lobby/004").keys()

    commands = [
        ("lobby/004", "set/volume", "17"),
        ("lobby/004", "set/volume", "loud"),
        ("lobby/004", "set", '{"volume":18,"mute":true,"request_id":"é<\\"x"}'),
        ("lobby/004", "set", '{"volume":'),
        ("lobby/004", "set", "x" * 9000),
        ("lobby/004", "get", ""),
        ("lobby/004", "forget", ""),
        ("lobby/099", "set/power", "ON"),
        ("group/pair", "set/volume", "19"),
    ]
    over_http = [api.post(f"{device}/{verb}", payload).json for device, verb, payload in commands]
    client.catch_up()
    assert not [message for message in client.messages if message.topic.endswith("/result")]
    assert over_http == [client.command(*command) for command in commands]
    client.wait_state("lobby/004", volume=19, mute="ON")


def outcome(answer):
    return answer.status, answer.json["status"]


@pytest.mark.real_pace  # so that a write still waits when the next one supersedes it
def test_each_result_has_its_status(lab):
    simulator = lab.simulator("1-2=dk-ts")
    displays = [{"id": "1-3", "model": "dk-ts"}]
    api = serve(lab, simulator.chain(displays=displays, reply_timeout="100ms"))
    api.wait_online("lobby/001", "lobby/002")
    assert outcome(api.post("lobby/001/set/volume", "50")) == (200, "ok")
    assert api.get("lobby/001/state").json["volume"] == 50
    assert simulator.writes() == ["001VOLW0500"]
    assert outcome(api.post("lobby/001/set/volume", "101")) == (400, "invalid")
    assert outcome(api.post("lobby/001/set/volume")) == (400, "invalid")
    for blank in (None, "\n"):
        assert "empty; send an object" in api.post("lobby/001/set", blank).json["error"]
    assert outcome(api.post("lobby/001/set", b"\xff\x00")) == (400, "invalid")
    assert outcome(api.post("lobby/003/set/volume", "5")) == (504, "timeout")
    assert outcome(api.post("lobby/002/set/power", "OFF")) == (200, "ok")
    assert outcome(api.post("lobby/002/set/volume", "5")) == (409, "refused")

    waiting = [api.send("POST", "lobby/001/set/volume", str(volume)) for volume in range(20)]
    outcomes = [outcome(read_answer(connection)) for connection in waiting]
    assert set(outcomes) == {(200, "ok"), (409, "superseded")} and outcomes[-1] == (200, "ok")

    simulator.stop()
    api.wait("lobby/status", "offline")
    assert outcome(api.post("lobby/001/set/volume", "1")) == (503, "unavailable")
    assert simulator.port in api.get("lobby/port").json["fault"]


def test_what_is_not_there_says_where_to_look(lab):
    api = serve(lab, lab.simulator("1=pa").chain())
    api.wait_online("lobby/001")
    for path in ("lobby/002/state", "lobby/state", "lobby/001/result", "lobby/001/", "/x", ""):
        answer = api.get(path)
        assert answer.status == 404 and "/api lists" in answer.json["error"]
    answer = api.get("lobby/001/set/power")
    assert answer.status == 404 and "POST" in answer.json["error"]
    answer = api.post("lobby/001/state", "{}")
    assert (answer.status, answer.headers["Allow"]) == (405, "GET")
    assert api.request("PUT", "lobby/scan").headers["Allow"] == "GET, POST"
    assert api.post("lobby/001/frobnicate").status == 404
    assert api.get("lobby/%00/state").status == api.get("lobby/%ff/state").status == 400
    assert "<b>é" in api.get("%3Cb%3E%C3%A9").json["error"]
    for path in ("lobby/001/state", "bridge/events"):
        assert api.request("HEAD", path)[::2] == (200, "")


def test_events_give_every_value_and_then_each_change(lab):
    simulator = lab.simulator("1=dk-ts")
    name = '</script> "Café" data: \\n'
    displays = [{"id": 1, "model": "dk-ts", "name": name}]
    api = serve(lab, simulator.chain(displays=displays, poll=QUICK_POLLS))
    api.wait_online("lobby/001")
    with api.stream() as stream:
        stream.wait_until_complete()
        topics = [event.topic for event in stream.events]
        assert topics[topics.index("bridge/status") - 3 :][:3] == [
            f"lobby/001/{leaf}" for leaf in ("info", "state", "status")
        ]
        assert stream.values["lobby/001/info"]["name"] == displays[0]["name"]
        assert stream.values["lobby/port"] == {"port": simulator.port, "fault": None, "garbled": []}
        assert stream.values["bridge/broker"] == {"url": None, "fault": None}
        for volume in (1, 2, 3):
            api.post("lobby/001/set/volume", str(volume))
            stream.wait_for("lobby/001/state", volume=volume)
        states = stream.history("lobby/001/state")
        assert all(before != after for before, after in itertools.pairwise(states))
        stream.wait_for("lobby/stats", displays_online=1)
        simulator.stop()
        stream.wait("lobby/001/status", "offline")
        assert len(stream.history("lobby/001/info")) == 1
        api.bridge.stop()
        wait_until(lambda: stream.ended)
        assert stream.events[-1][:2] == ("bridge/status", "offline")


def test_the_api_works_while_the_broker_is_down_and_shows_that(lab):
    api = serve(lab, lab.simulator("1=dk-ts").chain(), broker=True)
    api.wait_online("lobby/001")
    assert api.post("lobby/001/set/volume", "7").status == 200
    with api.stream() as stream:
        stream.wait_for("bridge/broker", url=lab.url)
        assert lab.url in stream.values["bridge/broker"]["fault"]
        stream.wait_for("bridge/broker", fault_code="broker_unreachable")
        lab.broker()
        stream.wait_for("bridge/broker", fault=None)
        assert "fault_code" not in stream.values["bridge/broker"]
    lab.client().wait_state("lobby/001", volume=7)


def test_a_scan_shows_its_progress_and_a_forgotten_display_is_cleared(lab):
    simulator = lab.simulator("1=dk-ts,7=dk-ts")
    chain = {
        "name": "lobby",
        "port": simulator.port,
        "baud": simulator.baud,
        "reply_timeout": "20ms",
    }
    api = serve(lab, chain | {"model": "dk-ts", "poll": QUICK_POLLS})
    with api.stream() as stream:
        stream.wait("lobby/007/status", "online")
        stream.wait("lobby/scan", {"progress": 100})
        first = len(stream.history("lobby/scan"))
        assert api.post("lobby/scan").status == 200
        assert api.get("lobby/scan").json["progress"] < 100
        wait_until(lambda: {"progress": 100} in stream.history("lobby/scan")[first:])
        steps = [scan["progress"] for scan in stream.history("lobby/scan")[first:]]
        assert len(steps) > 10 and steps == sorted(set(steps))

        simulator.do("unplug 7")
        stream.wait("lobby/007/status", "offline")
        assert api.post("lobby/007/forget").status == 200
        stream.wait("lobby/007/status", None)
        assert not [topic for topic in stream.values if topic.startswith("lobby/007")]
        assert api.get("lobby/007/status").status == 404


def test_a_scan_beside_a_list_finds_new_displays_and_a_shared_id(lab):
    simulator = lab.simulator("1=dk-ts")
    api = serve(lab, simulator.chain(model="dk-ts", reply_timeout="100ms"))
    api.wait_online("lobby/001")
    simulator.do("add 5=dk-ts,70=dk-ts,70=dk-ts")
    with api.stream() as stream:
        stream.wait_until_complete()
        assert api.post("lobby/scan").status == 200
        wait_until(lambda: {"progress": 100} in stream.history("lobby/scan")[1:])
        assert len(stream.history("lobby/scan")) > 10
        assert stream.values["lobby/port"]["garbled"] == [70]
        stream.wait("lobby/005/status", "online")
        simulator.do("unplug 70")
        assert api.post("lobby/scan").status == 200
        stream.wait_for("lobby/port", garbled=[])


def test_frames_go_to_the_stream_that_asks_for_their_chain(lab):
    lobby, hall = lab.simulator("1=dk-ts"), lab.simulator("2=pa")
    api = serve(lab, lobby.chain(), hall.chain(name="hall", poll=QUICK_POLLS))
    api.wait_online("lobby/001", "hall/002")
    assert api.get("bridge/events?frames=attic").status == 404
    with api.stream("?frames=lobby") as console, api.stream() as plain:
        api.post("lobby/001/set/volume", "50")
        hall.wait_for_requests(2)
        api.post("lobby/001/set/volume", "34")
        for stream in (console, plain):
            stream.wait_for("lobby/001/state", volume=34)
        frames = console.history("lobby/frame")
        assert not console.history("hall/frame") and not plain.history("lobby/frame")
    at = [frame["frame"] for frame in frames].index("001VOLW0500")
    request, reply = frames[at : at + 2]
    assert request["sent"] and "volume" in request["meaning"] and "50" in request["meaning"]
    assert not reply["sent"] and reply["frame"] == "001VOL#050#"
    assert abs(reply["time"] - request["time"] - reply["round_trip"]) < 0.2


def test_a_bare_bridge_lists_its_models(lab):
    api = Api()
    lab.run("--web", api.listen, "--config", lab.path("none", ".yaml"))
    api.wait_until_up()
    models = {model["name"]: model for model in api.get("bridge/models").json}
    assert models.keys() >= set(MIXED.values()) and "volume" in models["pa"]["properties"]
    with api.stream() as stream:
        stream.wait_until_complete()
        assert stream.values.keys() == {
            "bridge/info",
            "bridge/broker",
            "bridge/problems",
            "bridge/status",
        }


def test_serial_ports_are_listed_with_their_chain(lab):
    api, adapter = Api(), lab.path("adapter", ".umockdev")
    adapter.write_text(USB_ADAPTER)
    flags = ("--web", api.listen, "--port", "/dev/ttyUSB0")
    env = {"ASAN_OPTIONS": "verify_asan_link_order=0"}
    lab.start("bridge", "umockdev-run", "-d", adapter, "--", BINARY, "run", *flags, env=env)
    api.wait_until_up()
    assert api.get("bridge/ports").json == [
        {"device": "/dev/ttyUSB0", "maker": "FTDI", "product": "FT232R USB UART", "chain": "main"}
    ]


def test_the_yaml_for_home_assistant_has_the_displays_that_were_found(lab):
    simulator, folder = lab.simulator("1-2=dk-ts"), "bridge/home-assistant"
    api = serve(lab)
    assert "no display" in api.get(f"{folder}/package").json["error"]

    def edit(**change):
        assert api.request("PATCH", "bridge/config", change).status == 200

    edit(op="add", chain="lobby", value={"port": simulator.port})
    api.wait_online("lobby/001", "lobby/002")
    listed = lab.config(simulator.chain(displays=[{"id": "1-2", "model": "dk-ts"}]))
    for path in ("package", "package?universal=yes", "dashboard"):
        words = path.replace("?universal=yes", " --universal").split()
        printed = cli("home-assistant", *words, "--config", listed).stdout
        assert "lobby_display_2" in printed and api.get(f"{folder}/{path}").text == printed
    edit(op="remove", chain="lobby")
    assert api.get(f"{folder}/dashboard").status == 409
    edit(op="set", key="homeassistant.enabled", value=False)
    assert "discovery is off" in api.get(f"{folder}/dashboard").json["error"]


def test_a_waiting_command_is_answered_when_the_bridge_stops(lab):
    simulator = lab.simulator("1=dk-ts")
    api = serve(lab, simulator.chain(displays=[{"id": 2, "model": "dk-ts"}], reply_timeout="2s"))
    api.wait_online("lobby")
    api.send("POST", "lobby/002/set/mute", "ON").close()
    waiting = api.send("POST", "lobby/002/set/volume", "5")
    wait_until(lambda: api.get("lobby/stats").json["queue"] == 2)
    api.bridge.stop()
    assert outcome(read_answer(waiting)) == (503, "unavailable")


def test_an_address_in_use_ends_the_run(lab):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        flags = ("--web", f"127.0.0.1:{taken.getsockname()[1]}", "--config", lab.path("none"))
        assert "web.listen: cannot listen" in cli("run", *flags, status=1).stderr


def test_info_marks_what_erases_settings(lab):
    api = serve(lab, lab.simulator("1=pa").chain())
    api.wait_online("lobby/001")
    properties = api.get("lobby/001/info").json["properties"]
    marks = {
        name: each["destructive"] for name, each in properties.items() if "destructive" in each
    }
    assert marks == {"factory_reset": True}


def test_the_recent_log_leaves_the_trace_out(lab):
    api, simulator = Api(), lab.simulator("1=dk-ts")
    bridge = lab.run("--port", simulator.port, "--web", api.listen, "--trace")
    api.wait_online("main/001")
    answer = api.get("bridge/log")
    assert answer.headers["Content-Type"] == "text/plain; charset=utf-8"
    assert "info: main/001: found\n" in answer.text and "trace:" not in answer.text
    bridge.wait_for_log("trace:")


def test_displays_of_one_model_keep_their_own_properties_on_the_stream(lab):
    displays = [
        {"id": n, "model": "pa", "source_names": {"HDMI1": f"Own{n}"}} for n in range(1, 19)
    ]
    displays.append({"id": 19, "model": "pa"})
    lobby = lab.simulator("1-19=pa").chain(displays=displays)
    hall = lab.simulator("1=pa").chain(name="hall", allow_factory_reset=True)
    api = serve(lab, lobby, hall)
    paths = [*(f"lobby/{number:03}" for number in range(1, 20)), "hall/001"]
    api.wait_online(*paths)
    with api.stream() as stream:
        stream.wait_until_complete()
        infos = [stream.values[f"{path}/info"] for path in paths]
        assert infos == [api.get(f"{path}/info").json for path in paths]
        assert len({json.dumps(info["properties"]) for info in infos}) == 20


def test_a_stream_can_do_without_repeated_properties(lab):
    simulator = lab.simulator("1-2=pa,3=dk-ts,4=pa")
    api = serve(lab, simulator.chain(), groups=[{"name": "all", "displays": [1, 2]}])
    devices = ["lobby/001", "lobby/002", "lobby/003", "lobby/004", "group/all"]
    api.wait_online(*devices)

    def is_current(stream):
        infos, last = {}, None
        for topic, payload, _ in list(stream.events):
            if isinstance(payload, dict) and "properties" in payload:
                last = last if payload["properties"] == "same" else payload["properties"]
                infos[topic] = payload | {"properties": last}
        return infos == {f"{device}/info": api.get(f"{device}/info").json for device in devices}

    with api.stream("?properties=once") as stream:
        stream.wait_until_complete()
        assert is_current(stream)
        assert stream.values["lobby/002/info"]["properties"] == "same"
        allow = {"op": "set", "chain": "lobby", "key": "allow_factory_reset", "value": True}
        assert api.request("PATCH", "bridge/config", allow).status == 200
        assert api.get("lobby/002/info").json["properties"]["factory_reset"]["writable"]
        wait_until(lambda: is_current(stream))


def test_reading_a_display_that_has_just_died_leaves_its_settings_as_last_seen(lab):
    simulator = lab.simulator("1=dk-ts")
    api = serve(lab, simulator.chain(poll={"fast": "1h", "normal": "1h", "slow": "1h"}))
    api.wait_online("lobby/001")
    assert api.post("lobby/001/get").status == 200
    seen = api.get("lobby/001/state").json
    simulator.do("unplug 1")
    assert api.post("lobby/001/get").status == 504
    state = api.get("lobby/001/state").json
    assert all(state[name] == seen[name] for name in ("source", "volume", "backlight", "fan"))
