"""Steps, identify and titles, and a user's model that has one of those names already."""

from harness.lab import QUICK_POLLS
from harness.process import wait_until

PAIR = {"groups": [{"name": "g", "displays": ["lobby/1-2"]}]}


def test_steps_add_up_and_stop_at_the_ends(lab):
    client, simulator, _ = lab.up("1=dk-ts")
    client.wait_state("lobby/001", volume=30)
    for _ in range(10):
        client.publish("lobby/001/set/volume_step", "+2")
    wait_until(lambda: len(client.results("lobby/001")) == 10)
    assert simulator.do("get 1 volume") == "50"
    assert client.command("lobby/001", "set", {"volume_step": -5, "mute": "ON"}) == {
        "status": "ok",
        "details": {"volume_step": "ok", "mute": "ok"},
    }
    assert client.state("lobby/001")["volume"] == 45
    for step, end in [("90", 100), ("-100", 0)]:
        assert client.command("lobby/001", "set/volume_step", step)["status"] == "ok"
        assert client.state("lobby/001")["volume"] == end


def test_a_step_that_cannot_be_taken_says_why(lab):
    client, simulator, _ = lab.up("1=dk-ts,2=ctouch")
    client.wait_state("lobby/001", volume=30)
    for device, command, hint in [
        ("lobby/002", {"volume_step": 5}, "nothing to step from"),
        ("lobby/001", {"volume_step": 0.5}, "0.5"),
        ("lobby/001", {"volume": 1, "volume_step": 1}, "keep one"),
        ("lobby/001", {"temperature_step": 1}, "no property"),
        ("lobby/001", {"mute_step": 1}, "no property"),
        ("lobby/001", {"volume": "+5"}, "volume_step"),
        ("lobby/000", {"volume_step": 1}, "only power"),
    ]:
        result = client.command(device, "set", command)
        assert result["status"] == "invalid" and hint in result["error"], result
    assert simulator.writes() == []
    simulator.do("force 1 VOL ERROR")
    assert client.command("lobby/001", "set/volume_step", "1")["details"] == {
        "volume_step": "refused"
    }


def test_each_member_steps_from_its_own_value_and_a_dead_one_fails_alone(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1-3=dk-ts")
    simulator.do("set 2 volume 98")
    simulator.do("unplug 3")
    lab.bridge(simulator.chain(), groups=[{"name": "g", "displays": ["lobby/1-3"]}])
    client.wait_online("group/g")
    client.wait_state("lobby/002", volume=98)
    result = client.command("group/g", "set/volume_step", "5")
    assert result["details"] == {"lobby/001": "ok", "lobby/002": "ok", "lobby/003": "timeout"}
    assert sorted(simulator.writes()) == ["001VOLW0350", "002VOLW1000"]


def test_identify_blinks_or_shows_the_menu_and_leaves_all_as_it_was(lab):
    client, simulator, _ = lab.up("1=pa,2=ctouch", sections=PAIR)
    client.wait_state("lobby/001", backlight=80)
    assert client.command("group/g", "set/identify", "PRESS")["status"] == "ok"
    blinks = [frame for frame in simulator.frames() if frame.text.startswith("001DIMW")]
    assert [frame.text for frame in blinks] == ["001DIMW0100", "001DIMW0800"] * 3
    assert all(b.at - a.at > 0.4 for a, b in zip(blinks, blinks[1:], strict=False))
    assert [text for text in simulator.writes() if "RMT" in text] == ["002RMTWMEN0", "002RMTWEXI0"]
    assert client.state("lobby/001")["backlight"] == 80


def test_a_backlight_that_is_set_during_identify_wins(lab):
    client, simulator, _ = lab.up("1=dk-ts")
    client.wait_state("lobby/001", backlight=80)
    client.publish("lobby/001/set", {"identify": True})
    wait_until(simulator.writes)
    client.publish("lobby/001/set/backlight_step", "-20")
    wait_until(lambda: len(client.results("lobby/001")) == 2)
    assert simulator.do("get 1 backlight") == "60"
    client.set("lobby/001", power="OFF")
    result = client.command("lobby/001", "set/identify", "ON")
    assert result["details"] == {"identify": "refused"} and "is off" in result["error"]
    assert (
        result["error"].startswith("lobby/001, identify: ") and "backlight" not in result["error"]
    )
    assert client.command("lobby/001", "set/identify", "OFF")["status"] == "invalid"


def test_a_models_own_phase_identify_and_step_win(lab):
    own = {
        "phase": {"type": "number", "read": "DIS", "max": 100},
        "identify": {"type": "switch", "write": "MUT", "options": {"OFF": "OFF", "ON": "-ON"}},
        "volume_step": {"type": "number", "write": "TAT", "max": 100},
    }
    taken = ["backlight", "mute", "fan_start_temperature"]
    model = {"name": "own", "extends": "dk-ts", "without": taken, "properties": own}
    displays = [{"id": "1-2", "model": "own"}]
    sections = PAIR | {"models": [model]}
    client, simulator, _ = lab.up(
        "1-2=dk-ts", displays=displays, sections=sections, poll=QUICK_POLLS
    )
    for device in ("lobby/001", "group/g"):
        client.wait_state(device, phase=80)
        assert client.latest(f"{device}/state").count('"phase"') == 1
        client.set(device, identify="ON", volume_step=7)
    assert {text[3:] for text in simulator.writes()} == {"MUTW-ON0", "TATW0070"}


def test_titles_name_devices_and_change_no_topic_or_id(lab):
    groups = {"groups": [{"name": "g", "title": 'iMac "wall"', "displays": ["lobby/1"]}]}
    client, _, _ = lab.up("1=pa", title="Großes Foyer", sections=groups)
    assert client.document("lobby/001/info")["name"] == "Großes Foyer display 1"
    assert client.document("group/g/info")["name"] == 'iMac "wall"'
    discovery = client.discovery("sicp2mqtt_lobby_001")
    assert discovery["device"]["name"] == "Großes Foyer display 1"
    assert discovery["components"]["power"]["unique_id"] == "sicp2mqtt_lobby_001_power"


def test_a_stop_puts_back_what_identify_has_changed(lab):
    client, simulator, bridge = lab.up("1=pa,2=ctouch", sections=PAIR)
    client.wait_state("lobby/001", backlight=80)
    client.publish("group/g/set/identify", "ON")
    wait_until(lambda: {"001DIMW0100", "002RMTWMEN0"} <= set(simulator.writes()))
    bridge.stop()
    assert simulator.do("get 1 backlight") == "80"
    assert simulator.writes().count("001DIMW0100") < 3 and "002RMTWEXI0" in simulator.writes()


def test_the_next_run_puts_back_what_identify_had_changed_at_a_kill(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=pa")
    config = lab.config(simulator.chain())
    bridge = lab.run("--config", config)
    client.wait_state("lobby/001", backlight=80)
    client.publish("lobby/001/set/identify", "ON")
    wait_until(lambda: "001DIMW0100" in simulator.writes())
    bridge.kill()
    simulator.do("set 1 backlight 10")  # as it is, unless this test was slow
    lab.run("--config", config)
    wait_until(lambda: simulator.do("get 1 backlight") == "80")
