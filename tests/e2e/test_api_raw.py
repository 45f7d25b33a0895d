"""Raw frames through the API, between the bridge's own work."""

from harness.api import read_answer, serve
from harness.lab import QUICK_POLLS
from harness.process import wait_until


def send(api, frame, query=""):
    answer = api.post(f"lobby/raw{query}", frame)
    return answer.status, answer.json["status"], answer.json.get("replies")


def test_a_frame_gets_its_own_replies_on_a_busy_line(lab):
    simulator = lab.simulator("1-3=dk-ts")
    api = serve(lab, simulator.chain(poll=QUICK_POLLS))
    api.wait_online("lobby/001", "lobby/002", "lobby/003")
    for _ in range(10):
        assert send(api, "002PWSR0000") == (200, "ok", ["002PWS#-ON#"])
    assert send(api, "002VOLW0370\r\n")[:2] == (200, "ok")
    assert simulator.writes() == ["002VOLW0370"]
    wait_until(lambda: api.get("lobby/002/state").json["volume"] == 37)
    assert send(api, "002VOLW9990") == (409, "refused", ["002VOLERROR"])
    assert send(api, "009PWSR0000") == (504, "timeout", [])
    assert send(api, "000PWRWOFF0") == (200, "ok", [])
    wait_until(lambda: api.get("lobby/003/state").json["power"] == "OFF")
    api.bridge.wait_for_log("127.0.0.1 sends the raw frame 000PWRWOFF0")


def test_state_follows_a_write_that_no_read_can_show(lab):
    api = serve(lab, lab.simulator("1=ctouch").chain())
    api.wait_online("lobby/001")
    for frame, key, value in (("001VOLW0370", "volume", 37), ("001PWRWOFF0", "power", "OFF")):
        assert send(api, frame)[:2] == (200, "ok")
        assert api.get("lobby/001/state").json[key] == value


def test_what_is_wrong_or_dangerous_is_not_sent(lab):
    simulator = lab.simulator("1=dk-ts")
    api = serve(lab, simulator.chain())
    api.wait_online("lobby/001")
    for wrong in ("", "001VOLW037", "001PWS#-ON#", b"001VOLW0370\0", b"\xff" * 5000):
        assert send(api, wrong, "?confirm=yes") == (400, "invalid", None)
    for frame in ("001RSTWALL0", "FFFSIDW0070", "001PWRR0000", "FFFVOLW0370"):
        for query in ("", "?confirm=no", "?confirm="):
            answer = api.post(f"lobby/raw{query}", frame)
            assert answer.status == 400 and answer.json["danger"] in answer.json["error"]
    for path in ("attic/raw", "lobby/001/raw", "bridge/raw"):
        assert api.post(path, "001VOLW0370").status == 404
    assert not simulator.writes()
    assert send(api, "FFFSIDW0070", "?confirm=yes")[:2] == (200, "ok")
    assert send(api, "007PWSR0000") == (200, "ok", ["007PWS#-ON#"])


def test_a_waiting_frame_is_answered_whatever_happens(lab):
    simulator = lab.simulator("1=dk-ts")
    api = serve(lab, simulator.chain(reply_timeout="2s"))
    text = api.file.read_text()

    def start_waiting(frame):
        api.wait_online("lobby/001")
        waiting = api.send("POST", "lobby/raw", frame)
        api.bridge.wait_for_log(f"sends the raw frame {frame}")
        assert send(api, "001PWSR0000")[:2] == (503, "busy")
        return waiting

    waiting = start_waiting("008PWSR0000")
    assert api.request("PATCH", "bridge/config", {"op": "remove", "chain": "lobby"}).status == 200
    assert read_answer(waiting).json["status"] == "unavailable"
    assert api.request("PUT", "bridge/config", text, {"If-Match": "*"}).status == 200
    waiting = start_waiting("009PWSR0000")
    api.bridge.stop()
    assert read_answer(waiting).json["status"] == "unavailable"


def test_an_on_to_the_wildcard_must_be_confirmed_where_displays_are_staggered(lab):
    simulator = lab.simulator("1-2=dk-ts")
    api = serve(lab, simulator.chain(), groups=[{"name": "w", "displays": "1-2", "stagger": "1s"}])
    api.wait_online("lobby/001", "lobby/002")
    assert "stagger" in api.post("lobby/raw", "000PWRW-ON0").json["danger"]
    assert send(api, "000PWRW-ON0", "?confirm=yes") == (200, "ok", [])
    assert wait_until(simulator.writes) == ["000PWRW-ON0"]
