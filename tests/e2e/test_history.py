"""Events, the history and the report, through the real broker, server and database."""

import csv
import io
import json
import time
from datetime import UTC, datetime

import pytest

from harness.lab import QUICK_POLLS
from harness.manual import snippet
from harness.process import run, wait_until
from harness.stored import Machine, StoredBridge

BERLIN = {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"}
HOURS = ("hours_on", "hours_off", "hours_unknown")


def test_an_event_is_the_same_on_the_broker_the_stream_and_in_the_history(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts")
    bridge = StoredBridge(lab, simulator.chain(poll=QUICK_POLLS), broker=True, env=BERLIN)
    client.wait_online("lobby/001")
    client.wait_state("lobby/001", source="HDMI1", mute="OFF")
    with bridge.api.stream() as stream:
        client.set("lobby/001", source="HDMI2")
        bridge.set("lobby/001", mute="ON")
        simulator.do("set 1 power OFF")
        wait_until(
            lambda: len(client.seen("bridge/event")) == 3 == len(stream.history("bridge/event"))
        )
    assert bridge.events() == [
        ("lobby/001", "source", "HDMI1", "HDMI2", "mqtt"),
        ("lobby/001", "mute", "OFF", "ON", "http"),
        ("lobby/001", "power", "ON", "OFF", "outside"),
    ]
    published = [json.loads(text) for text in client.history("bridge/event")]
    assert published == stream.history("bridge/event")
    assert published == bridge.api.get("bridge/history").json["events"][::-1]
    assert published[0].keys() == json.loads(snippet("docs/history.md", '"cause"')).keys()
    moment = datetime.fromisoformat(published[0]["time"])
    assert abs(moment.timestamp() - time.time()) < 60 and moment.utcoffset().seconds in (3600, 7200)
    late = lab.client()
    late.catch_up()
    assert not late.seen("bridge/event")


def test_the_history_is_filtered_and_comes_in_pages(lab):
    lobby, hall = lab.simulator("1-3=ctouch"), lab.simulator("1=ctouch")
    groups = [{"name": "pair", "displays": ["lobby/1", "lobby-2/1"]}]
    bridge = StoredBridge(lab, lobby.chain(), hall.chain(name="lobby-2"), groups=groups)
    paths = ["lobby/001", "lobby/002", "lobby/003", "lobby-2/001"]
    for path in paths:
        bridge.set(path, mute="ON", source="AV")

    def found(query):
        return [event[0] for event in bridge.events(query)]

    assert found("?what=mute") == paths
    assert found("?what=mute&path=lobby") == paths[:3]
    assert found("?what=source&path=group/pair") == [paths[0], paths[3]]
    assert found("?path=lobby/2&from=2025-01-01&to=2999-12-31") == 2 * [paths[1]]
    assert found("?path=%25") == found("?what=%27%20OR%201--") == found("?to=2025-01-01") == []

    whole, pages, query = bridge.api.get("bridge/history").json, [], ""
    while query is not None:
        page = bridge.api.get(f"bridge/history?limit=3{query}").json
        pages.append(page["events"])
        query = f"&next={page['next']}" if "next" in page else None
        bridge.set("lobby/001", mute="TOGGLE")  # a new event moves no page
    assert [len(page) for page in pages] == [3, 3, 2] and "next" not in whole
    assert [event for page in pages for event in page] == whole["events"]


def test_bad_parameters_get_400_with_the_cure(lab):
    api = StoredBridge(lab).api
    for route, query, cure in [
        ("report", "from=2026-02-30", "a date that exists"),
        ("report", "to=24.12.2026", "such as 2026-12-24"),
        ("report", "from=2026-03-02&to=2026-03-01", "swap them"),
        ("report", "from=2999-01-01", "which is now"),
        ("report", "format=xlsx", "json or csv"),
        ("report", "format=csv&decimal=,", "point or comma"),
        ("report", "from", "must look like"),
        ("history", "from=yesterday", "a date that exists"),
        ("history", "from=2026-03-01T12:00&to=2026-03-01T12:00", "must be before"),
        ("history", "limit=0", "from 1 to 100000"),
        ("history", "next=-1", "the page before"),
    ]:
        answer = api.get(f"bridge/{route}?{query}")
        assert answer.status == 400 and cure in answer.json["error"], (query, answer.text)
    assert api.get("bridge/history?from=&to=&path=").json == {"events": []}
    assert api.get("bridge/report?from=1970-01-01&to=2999-12-31").json["displays"] == []


@pytest.mark.parametrize(("query", "separator"), [("", ","), ("&decimal=comma", ";")])
def test_csv_keeps_accents_and_keeps_names_text(lab, query, separator):
    names = ['Café; "Müller", 東京', "=1+1"]
    displays = [{"id": i + 1, "model": "ctouch", "name": name} for i, name in enumerate(names)]
    bridge = StoredBridge(lab, lab.simulator("1-2=ctouch").chain(displays=displays))
    bridge.set("lobby/002", mute="ON")

    def fetch(route):
        answer = bridge.api.get(f"bridge/{route}&format=csv{query}")
        assert answer.headers["Content-Type"] == "text/csv; charset=utf-8"
        assert answer.text.startswith("\ufeff") and answer.text.endswith("\r\n")
        reader = csv.DictReader(io.StringIO(answer.text[1:]), delimiter=separator)
        return answer.headers.get_filename(), list(reader)

    name, report = fetch("report?from=2026-03-01&to=2026-03-01T01:30")
    assert name == "sicp2mqtt-report-2026-03-01-to-2026-03-01.csv"
    assert [line["name"] for line in report] == [names[0], "'=1+1"]
    assert (
        report[0]["hours_unknown"] == ("1,5" if query else "1.5") and report[0]["assumed"] == "true"
    )
    _, [event] = fetch("history?what=mute")
    assert list(event.values())[1:] == ["lobby/002", "'=1+1", "mute", "", "ON", "http"]
    assert [line["name"] for line in bridge.api.get("bridge/report").json["displays"]] == names


def test_the_manuals_requests(lab):
    bridge = StoredBridge(lab, lab.simulator("1=ctouch").chain())
    bridge.set("lobby/001", power="OFF")

    def ask(route):
        command = snippet("docs/history.md", f"bridge/{route}?").replace(
            "127.0.0.1:8099", bridge.api.listen
        )
        return json.loads(run("sh", "-c", command, env={"no_proxy": "*"}).stdout)

    assert [event["to"] for event in ask("history")["events"]] == ["OFF"]
    found, shown = ask("report"), json.loads(snippet("docs/history.md", "hours_unknown"))
    assert found.keys() == shown.keys()
    assert found["displays"][0].keys() == shown["displays"][0].keys()


def test_hours_across_faked_days_match_the_simulators_record(lab):
    """The clock starts unset, and then visits the days on which summer time begins and ends."""
    machine, simulator = Machine(lab), lab.simulator("1=dk-ts")
    machine.set_clock(1000)
    bridge = StoredBridge(lab, simulator.chain(), env=machine.env | BERLIN)
    bridge.api.wait_online("lobby/001")
    bridge.set("lobby/001", power="OFF")

    def report(day):
        [line] = bridge.api.get(f"bridge/report?from={day}&to={day}").json["displays"]
        return [3600 * line[key] for key in HOURS]

    def visit(day):
        """Switches the display on at noon, and returns for how long, by the frames."""
        machine.set_clock(datetime.fromisoformat(f"{day}T12:00").replace(tzinfo=UTC).timestamp())
        wait_until(lambda: report(day)[1] >= 1)
        bridge.set("lobby/001", power="ON")
        wait_until(lambda: report(day)[0] >= 2.5)
        bridge.set("lobby/001", power="OFF")
        off = report(day)[1]
        wait_until(lambda: report(day)[1] >= off + 1)
        switched = {frame.text: frame.at for frame in simulator.frames()}
        return switched["001PWRWOFF0"] - switched["001PWRW-ON0"]

    days = {"2027-03-28": 23, "2027-10-31": 25}
    seconds_on = {day: visit(day) for day in days}
    bridge.restart()
    for day, hours in days.items():
        assert report(day)[0] == pytest.approx(seconds_on[day], abs=1.7)
        assert sum(report(day)) == pytest.approx(3600 * hours) and min(report(day)) > 0
    assert report("2027-03-29") == [0, 0, 24 * 3600]
    times = [event["time"] for event in bridge.api.get("bridge/history").json["events"]]
    assert [text[:10] + text[-6:] for text in times] == 2 * ["2027-10-31+01:00"] + 3 * [
        "2027-03-28+02:00"
    ]
