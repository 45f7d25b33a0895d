"""A lone display's Set ID through the API. tests/unit/test_set_id.c has the line's side."""

from harness.api import read_answer, serve
from harness.lab import QUICK_POLLS

WRITE = "lobby/set-id?confirm=yes"


def start(lab, displays):
    simulator = lab.simulator(displays)
    api = serve(lab, simulator.chain(reply_timeout="100ms", poll=QUICK_POLLS))
    api.wait_online("lobby")
    return api, simulator


def test_a_lone_display_is_renumbered_and_then_found(lab):
    api, simulator = start(lab, "3=dk-ts")
    assert api.post("lobby/set-id").json == {"status": "ok", "id": 3}
    for bad in ("0", "101", "seven", "7.5", "7\0", b"\xff"):
        answer = api.post(WRITE, bad)
        assert answer.status == 400 and "1 to 100" in answer.json["error"], bad
    answer = api.post("lobby/set-id", "7")
    assert (answer.status, answer.json["status"]) == (400, "invalid")
    assert answer.json["danger"] == "this gives ID 7 to every display on the cable"
    assert not simulator.writes()

    waiting = api.send("POST", WRITE, "007\n")
    api.bridge.wait_for_log("making sure")
    assert api.post("lobby/set-id").json["status"] == "busy"
    assert read_answer(waiting).json == {"status": "ok", "id": 7}
    assert simulator.writes() == ["FFFSIDW0070"]
    api.wait_online("lobby/007")
    api.wait("lobby/003/status", "offline")
    assert api.post("lobby/007/set/volume", "5").status == 200


def test_a_crowd_a_silence_and_a_lost_port_are_told_apart(lab):
    def outcome():
        answer = api.post(WRITE, "7")
        assert "id" not in answer.json
        return answer.status, answer.json["error"].split(";")[0].split(",")[0]

    api, simulator = start(lab, "1-2=pa")
    assert outcome() == (409, "more than one display answers")
    simulator.do("force 2 SID -")
    assert outcome() == (409, "more than one display answers")
    simulator.do("unplug 1-2")
    assert outcome() == (504, "no display answered")
    assert not simulator.writes()
    simulator.stop()
    api.wait("lobby/status", "offline")
    assert outcome() == (503, "the port is down")
    assert api.post("attic/set-id").status == 404


def test_removing_the_chain_or_stopping_ends_a_request_before_the_write(lab):
    for end in ("remove", "stop"):
        api, simulator = start(lab, "3=dk-ts")
        waiting = api.send("POST", WRITE, "7")
        api.bridge.wait_for_log("making sure")
        if end == "stop":
            api.bridge.stop()
        else:
            api.file.write_text(f"web: {{listen: '{api.listen}'}}")
            assert api.post("bridge/reload").status == 200
        assert read_answer(waiting).json["status"] == "unavailable" and not simulator.writes()
