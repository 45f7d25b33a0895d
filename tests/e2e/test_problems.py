"""A problem shows everywhere. tests/unit/test_problems.c and test_walls.c have the rules."""

import json
import re
from datetime import datetime, timedelta, timezone

from harness.api import serve
from harness.lab import QUICK_POLLS
from harness.process import free_port, http_fetch, wait_until

WALL = {"name": "wall", "displays": ["lobby/1-9"], "wall": {"columns": 3, "rows": 3}}
NONE = {"count": 0, "problems": []}


def listed(client):
    return [(each["path"], each["kind"]) for each in client.document("bridge/problems")["problems"]]


def wait_for_list(client, expected):
    wait_until(lambda: listed(client) == expected, describe=lambda: listed(client))


def test_problems_show_in_state_the_list_the_api_the_log_and_metrics_but_not_in_health(lab):
    lab.broker()
    client, simulator, port = lab.client(), lab.simulator("1-2=dk-ts"), free_port()
    sections = {"http": {"listen": f"127.0.0.1:{port}"}, "env": {"TZ": "XXX3:30"}}
    api = serve(lab, simulator.chain(poll=QUICK_POLLS), broker=True, **sections)
    client.wait_state("lobby/002", problem="none", signal="normal")
    assert client.document("bridge/problems") == NONE
    expected = [("lobby/001", "overheating"), ("lobby/001", "no_signal")]
    with api.stream() as stream:
        stream.wait("bridge/problems", NONE)
        start = datetime.now(timezone.utc) - timedelta(seconds=1)
        simulator.do("set 1 signal no_signal")
        simulator.do("set 1 temperature 84")
        wait_for_list(client, expected)
        document = lab.client().document("bridge/problems")
        stream.wait("bridge/problems", document)
    assert api.get("bridge/problems").json == document and document["count"] == 2
    assert client.state("lobby/001")["problem"] == "overheating"
    for problem in document["problems"]:
        assert problem["since"].endswith("-03:30")
        assert start <= datetime.fromisoformat(problem["since"]) <= datetime.now(timezone.utc)
        assert f"warning: lobby/001: {problem['text']} (problem" in api.bridge.log

    metrics = http_fetch(port, "metrics")
    assert re.findall(r'problem{kind="(\w+)",path="lobby/001",.*} 1', metrics) == [
        kind for _, kind in expected
    ]
    assert re.findall(r'display_signal{.*id="(\d+)".*} (\d)', metrics) == [
        ("001", "0"),
        ("002", "1"),
    ]
    assert "sicp2mqtt_problems 2\n" in metrics and http_fetch(port, "health") == "ok\n"

    simulator.do("set 1 signal normal")
    simulator.do("set 1 temperature 50")
    wait_for_list(client, [])
    assert "sicp2mqtt_problem{" not in http_fetch(port, "metrics")
    wait_until(lambda: api.bridge.log.count("has ended") == 2)
    assert [api.bridge.log.count(f"problem {kind}") for _, kind in expected] == [2, 2]


def test_a_wall_with_eight_dead_tiles_says_so_each_time(lab):
    settings = {"poll": QUICK_POLLS, "reply_timeout": "100ms", "sections": {"groups": [WALL]}}
    client, simulator, bridge = lab.up("1-9=dk-ts", **settings)
    for _ in range(2):
        client.wait_state("group/wall", problem="none", members=9, members_on=9)
        simulator.do("unplug 2-9")
        client.wait_state("group/wall", problem="no_answer", members_on=1, members_with_problem=8)
        simulator.do("plug 2-9")
    wait_until(lambda: bridge.log.count("lobby/009: problem no_answer has ended") == 2)
    assert bridge.log.count("lobby/009") == 4


def test_a_swapped_panel_is_reported_through_a_restart_until_its_wall_is_switched_on(lab):
    settings = {"poll": {"fast": "200ms"}, "sections": {"groups": [WALL]}}
    client, simulator, bridge = lab.up("1-9=dk-ts", **settings)
    client.wait_state("lobby/009", wall_position=1)
    client.set("group/wall", video_wall="ON")
    writes = simulator.writes()
    simulator.do("unplug 5")
    client.wait_state("lobby/005", problem="no_answer")
    for line in ("set 5 video_wall OFF", "set 5 wall_position 1", "plug 5"):
        simulator.do(line)
    wait_for_list(client, [("lobby/005", "wrong_tile")])

    bridge.kill()
    client.wait("bridge/status", "offline")
    lists, states = len(client.seen("bridge/problems")), len(client.seen("group/wall/state"))
    lab.bridge(simulator.chain(), groups=[WALL])
    client.wait_online("lobby/009")
    wait_until(lambda: client.document("bridge/problems")["problems"][0].get("wall"))
    client.command("group/wall", "get")
    assert {json.loads(text)["count"] for text in client.history("bridge/problems")[lists:]} == {1}
    shown = {json.loads(text)["problem"] for text in client.history("group/wall/state")[states:]}
    assert shown == {"wrong_tile"} and simulator.writes() == writes

    client.set("group/wall", video_wall="ON")
    assert client.state("group/wall").items() >= {"problem": "none", "wall": "in_use"}.items()
    wait_for_list(client, [])


def test_a_lost_port_is_one_problem(lab):
    client, simulator, bridge = lab.up("1-3=pa")
    simulator.stop()
    wait_for_list(client, [("lobby", "port_down")])
    client.wait_state("lobby/003", problem="port_down")
    assert simulator.port in client.document("bridge/problems")["problems"][0]["text"]
    lab.simulator("1-3=pa", "--link", simulator.port)
    client.wait_state("lobby/003", problem="none", phase="on")
    wait_for_list(client, [])
    assert re.findall(r"problem (\w+)", bridge.log) == ["port_down"] * 2


def test_a_missing_broker_is_a_problem_in_the_api(lab):
    api = serve(lab, lab.simulator("1=pa").chain(), broker=True)
    [problem] = wait_until(lambda: api.get("bridge/problems").json["problems"])
    assert (problem["path"], problem["kind"]) == ("bridge", "broker_down")
    assert lab.url in problem["text"]
    lab.broker()
    wait_until(lambda: api.get("bridge/problems").json == NONE)
