"""What `sicp2mqtt home-assistant` prints, and the example automations, in the real thing."""

import shutil
from datetime import datetime, timedelta, timezone

from home_assistant import EXAMPLE, EXAMPLES, run_the_example

from harness.process import wait_until


def test_the_examples_players_and_dashboard(lab, hass):
    lab.broker()
    simulator = run_the_example(lab)
    hass.add_players(EXAMPLE)
    hass.start()
    sources = ["Signage", "HDMI2", "DP1", "DP2"]
    hass.wait_player("lobby_001", volume_level=0.3, source="Signage", source_list=sources)
    wait_until(lambda: not hass.missing((EXAMPLES / "dashboard.yaml").read_text()))
    hass.wait("lobby_001", volume_up="unknown", volume_down="unknown", mute="off")

    def call(player, action, data):
        target = {"entity_id": f"media_player.{player}"}
        hass.ask("call_as_guest", f"media_player.{action}", target | data)

    for action, data, frame, shown in [
        ("select_source", {"source": "DP1"}, "001MINWDP10", {"source": "DP1"}),
        ("select_source", {"source": "Signage"}, "001MINWHD10", {"source": "Signage"}),
        ("volume_set", {"volume_level": 0.57}, "001VOLW0570", {"volume_level": 0.57}),
        ("volume_up", {}, "001VOLW0620", {"volume_level": 0.62}),
        ("volume_down", {}, "001VOLW0570", {"volume_level": 0.57}),
        ("volume_mute", {"is_volume_muted": True}, "001MUTW-ON0", {"is_volume_muted": True}),
        ("volume_mute", {"is_volume_muted": False}, "001MUTWOFF0", {"is_volume_muted": False}),
        ("turn_off", {}, "001PWRWOFF0", {"state": "off"}),
        ("turn_on", {}, "001PWRW-ON0", {"state": "on"}),
    ]:
        call("reception", action, data)
        hass.wait_player("lobby_001", **shown)
        assert simulator.writes()[-1] == frame

    hass.wait("lobby_002", volume="30")
    hass.wait("group_wall", volume="30")
    call("wall_tile_2", "volume_set", {"volume_level": 0.1})
    hass.wait("group_wall", volume="unknown", volume_up="unknown")
    call("wall", "volume_up", {})
    hass.wait("lobby_002", volume="15")
    hass.wait("lobby_005", volume="35")
    lab.bridges[-1].kill()
    hass.wait_player("lobby_001", state="unavailable")


def test_odd_names_stay_text_and_namesakes_stay_apart(lab, hass):
    odd = 'Bob\'s "café" {{ 1 }}: {% #\\'
    displays = [
        {"id": 1, "model": "pa", "name": odd, "source_names": {"HDMI1": "{{ é }}", "VGA": "1"}},
        {"id": 2, "model": "ctouch", "name": "Screen"},
        {"id": 3, "model": "poe", "name": "screen"},
    ]
    lab.broker()
    simulator = lab.simulator("1=pa,2=ctouch,3=poe")
    config = lab.config(simulator.chain(displays=displays))
    lab.run("--config", config)
    hass.add_players(config)
    hass.start()
    hass.wait_player("lobby_001", friendly_name=f"{odd} player", source="{{ é }}")
    for source in ("1", "{{ é }}"):
        hass.call("media_player.select_source", "media_player.bob_s_cafe_1", source=source)
        hass.wait_player("lobby_001", source=source)
    assert simulator.writes() == ["001MINW-PC0", "001MINWHD10"]

    # All of them, or the registry that is saved next would lack some.
    hass.wait_for_all(lab.client(), "lobby", "lobby_001", "lobby_002", "lobby_003")
    flags = []
    if not hass.is_newest:  # it takes no entity ID from discovery, and numbers namesakes itself
        hass.stop()
        flags = ["--registry", hass.registry]
        hass.add_players(config, *flags)
        hass.start()
    wait_until(lambda: not hass.missing(hass.print_for(config, "dashboard", *flags)))
    hass.wait_player("lobby_003", state="on")
    hass.call("media_player.turn_off", "media_player.screen_lobby_003")
    wait_until(lambda: simulator.writes()[2:] == ["003PWRWOFF0"])


def test_a_players_volume_spans_the_range_of_a_users_model(lab, hass):
    model = {"name": "quiet", "extends": "dk-ts", "properties": {"volume": {"min": 20, "max": 60}}}
    lab.broker()
    simulator = lab.simulator("1=dk-ts")
    chain = simulator.chain(displays=[{"id": 1, "model": "quiet", "name": "Bar"}])
    config = lab.config(chain, models=[model])
    lab.run("--config", config)
    hass.add_players(config)
    hass.start()
    hass.wait_player("lobby_001", volume_level=0.25)  # the simulator starts at 30
    for level, frame in [(0, "001VOLW0200"), (0.5, "001VOLW0400"), (1, "001VOLW0600")]:
        hass.call("media_player.volume_set", "media_player.bar", volume_level=level)
        hass.wait_player("lobby_001", volume_level=level)
        assert simulator.writes()[-1] == frame


def set_to_soon(hass, helper):
    """False if that took so long that the time may have passed, and would come tomorrow."""
    soon = datetime.now(timezone.utc) + timedelta(seconds=4)
    hass.call("input_datetime.set_datetime", helper, time=f"{soon:%H:%M:%S}")
    hass.ask("failures")  # a turn of its loop, in which the trigger takes the new time
    return datetime.now(timezone.utc) < soon - timedelta(seconds=2)


def test_the_example_automations(lab, hass):
    lab.broker()
    shutil.copy(EXAMPLES / "automations.yaml", hass.folder / "packages")
    simulator = run_the_example(lab)
    hass.start()
    hass.wait("lobby_001", source="Signage", volume="30", command_failed="unknown")
    hass.wait("lobby", all_on="unknown", all_off="unknown")
    for helper, frame in [("lobby_closes", "000PWRWOFF0"), ("lobby_opens", "000PWRW-ON0")]:
        wait_until(lambda name=helper: set_to_soon(hass, f"input_datetime.{name}"))
        wait_until(lambda frame=frame: frame in simulator.writes())
    simulator.do("set 1 source DP2")
    simulator.do("set 1 signal no_signal")
    assert hass.ask("notifications") == []
    simulator.do("force 1 VOL ERROR")
    hass.call("number.set_value", "number.reception_volume", value=10)
    wait_until(lambda: "001MINWHD10" in simulator.writes(), 90)
    wait_until(lambda: any("lobby/001, volume" in note for note in hass.ask("notifications")))
