"""Commands that are answered at once, and whose results come on a stream."""

from harness.api import serve
from harness.process import wait_until


def results(stream, count):
    wait_until(lambda: len(stream.history("result")) >= count)
    return stream.history("result")


def test_a_result_follows_its_state_on_the_stream_that_is_named(lab):
    api = serve(lab, lab.simulator("1-2=dk-ts").chain())
    api.wait_online("lobby/001", "lobby/002")
    with api.stream("?results=Tab1") as ours, api.stream("?results=Tab2") as other:
        for volume in range(1, 6):
            answer = api.post(
                "lobby/002/set?results=Tab1", {"volume": volume, "request_id": volume}
            )
            assert (answer.status, answer.json) == (202, {"status": "accepted"})
            results(ours, volume)
        shown = None
        for topic, payload, _ in list(ours.events):
            shown = payload["volume"] if topic == "lobby/002/state" else shown
            assert topic != "result" or payload["request_id"] == shown

        commands = [
            ("lobby/001/set", {"identify": "ON"}, "ok"),
            ("lobby/001/set", {"volume": 101}, "invalid"),
            ("lobby/009/get", {}, "invalid"),
            ("lobby/001/forget", {}, "invalid"),
            ("lobby/001/get", {}, "ok"),
            ("lobby/000/set", {"power": "ON"}, "ok"),
            ("lobby/scan", {}, "ok"),
            ("bridge/reload", {}, "ok"),
        ]
        for count, (topic, payload, status) in enumerate(commands, 6):
            named = {"request_id": f"\n\n{topic}"}
            assert api.post(f"{topic}?results=Tab1", payload | named).status == 202
            assert (named | {"status": status}).items() <= results(ours, count)[-1].items()
        assert api.post("lobby/002/set/volume?results=Nobody", "9").status == 200
        other.wait_for("lobby/002/state", volume=9)
        assert not other.history("result") and len(ours.history("result")) == 13
    for token in ("", "a-b", "x" * 65):
        answer = api.get(f"bridge/events?results={token}")
        assert answer.status == 400 and "letters and digits" in answer.json["error"]


def test_a_thousand_wait_and_each_gets_its_result_unless_its_reader_left(lab):
    simulator = lab.simulator("100=dk-ts")
    absent = [{"id": "1-10", "model": "dk-ts"}]
    api = serve(lab, simulator.chain(displays=absent, reply_timeout="5s"))
    api.wait_online("lobby")
    with api.stream("?results=a") as stream:
        with api.stream("?results=b"):
            assert api.post("lobby/001/set/key?results=b", "menu").status == 202
        for number in range(1000):
            command = {"key": "menu", "request_id": number}
            assert api.post(f"lobby/{1 + number % 10}/set?results=a", command).status == 202
        assert api.get("lobby/stats").json["queue"] > 900
        simulator.stop()
        assert sorted(each["request_id"] for each in results(stream, 1000)) == list(range(1000))
