"""Displays that are awkward about power, over MQTT: alone, in a group, and by broadcast.

The unit tests of standby and booting have every case on every model, in simulated time.
"""

import json
import signal
import time
from datetime import datetime, timezone

import pytest

from harness.lab import ALL_MODELS, MIXED
from harness.process import ROOT, wait_until

DISPLAYS = [f"lobby/{number:03}" for number in MIXED]
EVERYONE = {"groups": [{"name": "all", "displays": ["lobby/1-6"]}]}


def phases(client, device):
    """Each phase that its state has gone through."""
    seen = [json.loads(text)["phase"] for text in client.history(f"{device}/state")]
    return [phase for i, phase in enumerate(seen) if i == 0 or phase != seen[i - 1]]


def holds(simulator, name):
    return {simulator.do(f"get {number} {name}") for number in MIXED}


@pytest.mark.parametrize("switch", ["group/all", "lobby/000"])
def test_a_scene_may_send_its_settings_before_power(lab, switch):
    flags = "--warm-up", "1s", "--forgetful-warm-up", "--ignore-first-on"
    client, simulator, _ = lab.up(ALL_MODELS, *flags, sections=EVERYONE, warm_up="6s")
    client.set(switch, power="OFF")
    client.publish("group/all/set", {"volume": 11, "request_id": "early"})
    wait_until(lambda: "001VOLW0110" in simulator.writes())
    client.publish(f"{switch}/set/power", "ON")
    wait_until(lambda: any("request_id" in result for result in client.results("group/all")))
    early = next(result for result in client.results("group/all") if "request_id" in result)
    assert early["details"] == dict.fromkeys(DISPLAYS, "ok")
    assert (holds(simulator, "power"), holds(simulator, "volume")) == ({"ON"}, {"11"})


def test_a_setting_for_a_display_that_stays_off_says_so(lab):
    client, _, _ = lab.up("1=dk-ts")
    client.set("lobby/001", power="OFF")
    result = client.command("lobby/001", "set/source", "DP1")
    assert result["status"] == "refused" and "the display is off" in result["error"]
    assert result["error"] == f"lobby/001, source: {result['reason']}"
    assert (result["display"], result["property"]) == ("lobby/001", "source")


@pytest.mark.parametrize("switch", ["group/all", "lobby/000"])
@pytest.mark.real_pace
def test_silence_means_off_only_in_those_that_were_answering(lab, switch):
    flags = "--silent-standby", "--unacknowledged-power"
    client, simulator, bridge = lab.up(ALL_MODELS, *flags, sections=EVERYONE, warm_up="2s")
    simulator.do("unplug 3")
    client.wait_state("lobby/003", phase="unreachable")
    result = client.command(switch, "set/power", "OFF")
    assert result["details"] == dict.fromkeys(DISPLAYS, "ok") | {"lobby/003": "timeout"}
    client.wait("group/all/status", "offline")
    states = [(client.state(name)["power"], client.state(name)["phase"]) for name in DISPLAYS]
    assert states == [("OFF", "off")] * 2 + [(None, "unreachable")] + [("OFF", "off")] * 3
    assert client.state("group/all")["phase"] == "off"
    assert all("003" in line for line in bridge.log.splitlines() if "warning" in line)


def test_phase_tells_off_starting_and_unreachable_apart(lab):
    groups = {"groups": [{"name": "g", "displays": ["lobby/1"]}]}
    client, simulator, _ = lab.up("1=pa", "--warm-up", "2s", sections=groups, warm_up="5s")
    client.wait_state("group/g", phase="on")
    client.set("lobby/001", power="OFF")
    client.set("lobby/001", power="ON")
    simulator.do("unplug 1")
    client.wait_state("group/g", phase="unreachable")
    for device in ("lobby/001", "group/g"):
        assert phases(client, device)[-5:] == ["on", "off", "starting", "on", "unreachable"]


def test_a_display_that_holds_another_value_refuses_and_names_it(lab):
    client, _, _ = lab.up("1=dk-ts", "--volume-limit", "60")
    result = client.command("lobby/001", "set/volume", "90")
    assert result["status"] == "refused" and "holds 60" in result["error"]
    assert client.state("lobby/001")["volume"] == 60


def test_the_pause_is_learnt_and_the_model_is_not_blamed(lab):
    client, _, bridge = lab.up("1-2=dk-ts", "--min-gap", "25ms")
    bridge.wait_for_log("frame_gap: 30ms")
    client.wait_state("lobby/002", wall_position=1, illuminance=320)
    assert "warning" not in bridge.log and bridge.log.count("frame_gap") == 1


def staggered(lab, cable, members, stagger):
    group = {"name": "wall", "displays": members, "stagger": stagger}
    client, simulator, _ = lab.up(cable, sections={"groups": [group]})
    client.set("lobby/000", power="OFF")
    return client, simulator


def ons(simulator):
    return [frame for frame in simulator.frames() if frame.text.endswith("PWRW-ON0")]


def test_a_staggered_group_starts_its_members_in_turn(lab):
    client, simulator = staggered(lab, "1-4=dk-ts", ["lobby/3", "lobby/1-2", "lobby/4"], "700ms")
    client.set("lobby/001", power="ON")
    start = time.monotonic()
    client.set("group/wall", power="ON", source="DP2")
    turns = [frame for frame in ons(simulator) if not frame.text.startswith("001")]
    assert [frame.text[:3] for frame in turns] == ["003", "002", "004"]
    assert all(frame.at >= start + 0.7 * turn for turn, frame in enumerate(turns))
    assert client.state("group/wall").items() >= {"phase": "on", "source": "DP2"}.items()
    assert phases(client, "group/wall")[-2:] == ["starting", "on"]


def test_a_stagger_never_uses_the_wildcard_and_an_off_cancels_the_rest(lab):
    client, simulator = staggered(lab, "1-100=pa", "lobby/1-100", "60s")
    client.publish("group/wall/set", {"power": "ON", "request_id": "on"})
    client.wait_state("lobby/001", phase="on")
    assert client.state("group/wall")["phase"] == "starting"
    client.publish("group/wall/set/power", "OFF")
    wait_until(lambda: len(client.results("group/wall")) == 2)
    on, off = client.results("group/wall")
    assert (on["request_id"], on["status"], off["status"]) == ("on", "superseded", "ok")
    assert (on["details"]["lobby/001"], on["details"]["lobby/002"]) == ("ok", "superseded")
    assert [frame.text for frame in ons(simulator)] == ["001PWRW-ON0"]
    assert client.state("group/wall")["phase"] == "off"


def test_the_example_schedule_keeps_a_stagger_though_the_bridge_is_held_up(lab):
    flow = json.loads((ROOT / "config/node-red/flow.json").read_text())
    topic = next(node["topic"] for node in flow if node["id"] == "broadcast")
    group = {"name": "wall", "displays": "lobby/1-4", "stagger": "400ms"}
    client, simulator, bridge = lab.up("1-4=dk-ts", sections={"groups": [group]})
    client.set("lobby/000", power="OFF")
    client.publish(topic.removeprefix("sicp2mqtt/"), "ON")
    wait_until(lambda: ons(simulator))
    bridge.child.send_signal(signal.SIGSTOP)
    wait_until(lambda: time.monotonic() > ons(simulator)[0].at + 1.3)
    bridge.child.send_signal(signal.SIGCONT)
    client.wait_state("group/wall", members_on=4)
    turns = ons(simulator)
    assert [frame.text[:3] for frame in turns] == ["001", "002", "003", "004"]
    assert all(b.at - a.at >= 0.4 for a, b in zip(turns, turns[1:], strict=False))


def summer_time_between(start, end):
    """A zone on UTC that is an hour ahead between those two times."""
    year_began = datetime(datetime.now(timezone.utc).year, 1, 1, tzinfo=timezone.utc).timestamp()

    def rule(at):
        day, second = divmod(int(at - year_began), 86400)
        return f"{day}/{second // 3600}:{second // 60 % 60}:{second % 60}"

    return f"AAA0BBB,{rule(start)},{rule(end + 3600)}"


def test_sync_clock_follows_summer_time_and_a_mains_cut(lab):
    def hours_ahead():
        hour, minute, second = map(int, simulator.do("get 1 clock").split(":"))
        ahead = (hour * 3600 + minute * 60 + second - time.time() + 4) % 86400
        return ahead // 3600 if ahead % 3600 < 8 else None

    lab.broker()
    simulator, unkept = lab.simulator("1=sirius"), lab.simulator("1=sirius")
    zone = summer_time_between(time.time() + 5, time.time() + 15)
    kept = simulator.chain(sync_clock=True, poll={"slow": "2s"})
    lab.bridge(kept, unkept.chain(name="hall"), env={"TZ": zone})
    wait_until(lambda: hours_ahead() == 1)
    wait_until(lambda: hours_ahead() == 0)
    written = len(simulator.writes())
    simulator.do("cut 1")
    wait_until(lambda: hours_ahead() == 0)
    reads = simulator.requests().count("001CTSR0000")
    wait_until(lambda: simulator.requests().count("001CTSR0000") > reads + 2)
    assert len(simulator.writes()) <= written + 1 <= 4 and unkept.writes() == []
