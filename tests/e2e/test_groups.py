"""Groups and video walls."""

import pytest

from harness.lab import QUICK_POLLS
from harness.process import cli

WALL = {"columns": 2, "rows": 2, "bezel_horizontal": 30, "bezel_vertical": 40}


def two_chains(lab, **group):
    lab.broker()
    client, lobby, hall = (
        lab.client(),
        lab.simulator("1-3=dk-ts"),
        lab.simulator("1=sirius,2=ctouch"),
    )
    chains = lobby.chain(poll=QUICK_POLLS), hall.chain(name="hall")
    lab.bridge(*chains, groups=[{"name": "g"} | group])
    client.wait_online("group/g", "lobby/003", "hall/002")
    return client, lobby, hall


def test_one_command_reaches_members_on_two_chains_and_nobody_else(lab):
    client, lobby, hall = two_chains(lab, displays=["lobby/1-2", "hall/1"])
    assert client.command(
        "group/g", "set", {"power": "OFF", "source": "DP1", "request_id": "g"}
    ) == {
        "request_id": "g",
        "status": "ok",
        "details": {"lobby/001": "ok", "lobby/002": "ok", "hall/001": "ok"},
    }
    assert sorted(lobby.writes()) == ["001MINWDP10", "001PWRWOFF0", "002MINWDP10", "002PWRWOFF0"]
    assert hall.writes() == ["001MINWDP10", "001PWRWOFF0"]
    assert client.state("group/g").items() >= {"power": "OFF", "source": "DP1"}.items()


def test_state_is_combined(lab):
    client, lobby, _ = two_chains(lab, displays=["lobby/1-2"])
    client.wait_state("group/g", power="ON", volume=30)
    client.set("lobby/001", volume=1, power="OFF")
    client.wait_state("group/g", power="ON", volume=None)
    client.set("group/g", power="TOGGLE")
    assert client.state("group/g")["power"] == lobby.do("get 1 power") == "OFF"


def test_readings_are_the_hottest_the_mean_and_the_worst(lab):
    client, lobby, _ = two_chains(lab, displays=["lobby/1-3"])
    for line in ["1-3 illuminance 100", "3 illuminance 402", "2 temperature 55", "1 signal dpms"]:
        lobby.do(f"set {line}")
    client.wait_state("group/g", temperature=55, illuminance=201, signal="dpms")
    lobby.do("set 2 signal no_signal")
    client.wait_state("group/g", signal="no_signal")
    client.set("lobby/002", power="OFF")
    client.wait_state("group/g", temperature=41, illuminance=251, signal="dpms")
    lobby.do("unplug 1")
    client.wait_state("group/g", temperature=41, illuminance=402, signal="normal")
    client.set("lobby/003", power="OFF")
    client.wait_state("group/g", temperature=None, illuminance=None, signal=None)


def test_a_fault_that_only_one_model_knows_is_never_shown_as_normal(lab):
    groups = {"groups": [{"name": "g", "displays": ["1-2"]}]}
    client, simulator, _ = lab.up("1=pa,2=dk-ts", sections=groups, poll=QUICK_POLLS)
    client.wait_state("group/g", signal="normal")
    simulator.do("set 2 signal abnormal")
    client.wait_state("group/g", signal=None)


@pytest.mark.parametrize(
    "properties",
    [
        {"volume": {"in_group": "mean"}},
        {"signal": {"in_group": "highest"}},
        {"temperature": {"in_group": ["hot"]}},
    ],
)
def test_in_group_is_refused_where_it_cannot_apply(lab, properties):
    model = {"name": "own", "extends": "dk-ts", "properties": properties}
    path = lab.config({"port": "/dev/null"}, models=[model])
    assert "in_group is for what is only read" in cli("check", "--config", path, status=2).stderr


def test_each_member_has_its_own_outcome(lab):
    client, lobby, _ = two_chains(lab, displays=["lobby/1-3"])
    lobby.do("force 2 VOL ERROR")
    lobby.do("unplug 3")
    result = client.command("group/g", "set/volume", "5")
    assert result["details"] == {"lobby/001": "ok", "lobby/002": "refused", "lobby/003": "timeout"}
    assert result["status"] == "refused" and "lobby/002" in result["error"]


def test_a_command_that_one_member_cannot_take_goes_to_none(lab):
    client, lobby, hall = two_chains(lab, displays=["lobby/1", "hall/1"])
    for command in [
        {"mute": "ON", "source": "HDMI3"},
        {"wall_edge_vertical": 71},
        {"clock": "now"},
    ]:
        assert client.command("group/g", "set", command)["status"] == "invalid"
    assert lobby.writes() == hall.writes() == []
    components = client.discovery("sicp2mqtt_group_g")["components"]
    assert components["source"]["options"] == ["HDMI1", "HDMI2", "DP1", "DP2"]
    assert components["wall_edge_vertical"]["max"] == 70 and "signal" not in components


def test_one_name_may_be_another_socket_on_each_member(lab):
    displays = [
        {"id": 1, "model": "pa", "source_names": {"VGA": "Signage"}},
        {"id": 2, "model": "dk-ts", "source_names": {"DP2": "Signage"}},
    ]
    groups = {"groups": [{"name": "g", "displays": ["lobby/1-2"]}]}
    client, simulator, _ = lab.up("1=pa,2=dk-ts", displays=displays, sections=groups)
    client.set("group/g", source="signage")
    assert sorted(simulator.writes()) == ["001MINW-PC0", "002MINWDP20"]
    assert client.state("group/g")["source"] == "Signage"


def test_the_wildcard_is_used_only_by_a_group_of_all_hundred_ids(lab):
    groups = [
        {"name": "most", "displays": "lobby/1-99"},
        {"name": "all", "displays": "lobby/1-100"},
    ]
    client, simulator, _ = lab.up("1-100=pa", sections={"groups": groups})
    client.set("group/most", power="OFF")
    assert len(simulator.writes()) == 99 and simulator.do("get 100 power") == "ON"
    client.set("group/all", power="OFF")
    assert simulator.writes()[99:] == ["000PWRWOFF0"]


def test_a_member_that_was_never_found_holds_nobody_up(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts")
    lab.bridge({"port": simulator.port}, groups=[{"name": "g", "displays": ["1-2"]}])
    client.wait_online("group/g")
    result = client.command("group/g", "set/volume", "5")
    assert result["details"] == {"main/001": "ok", "main/002": "timeout"}
    client.wait_state("group/g", volume=5)


def test_a_wall_is_laid_out_row_by_row_and_undone(lab):
    client, lobby, hall = two_chains(lab, displays=["lobby/2", "lobby/1", "hall/1-2"], wall=WALL)

    def sent(simulator, number):
        return " ".join(text[3:] for text in simulator.writes() if int(text[:3]) == number)

    client.set("group/g", video_wall="ON")
    layout = "HSCW0020 VSCW0020 SDSW00{}0 HEGW0300 VEGW0400"
    assert sent(lobby, 2) == layout.format(1) + " VDWW-ON0"
    assert sent(lobby, 1) == layout.format(2) + " VDWW-ON0"
    assert sent(hall, 1) == layout.format(3) + " VDWW-ON0"
    assert sent(hall, 2) == layout.format(4)
    assert client.state("group/g")["video_wall"] == "ON"
    client.set("group/g", video_wall="OFF")
    assert sent(lobby, 1).endswith("VDWW-ON0 VDWWOFF0") and sent(lobby, 3) == ""
    assert sent(hall, 2) == layout.format(4) + " HSCW0010 VSCW0010 SDSW0010"
    assert client.state("group/g")["video_wall"] == "OFF"


def test_a_tile_whose_layout_fails_is_not_enabled(lab):
    client, lobby, _ = two_chains(lab, displays=["lobby/1-2"], wall={"columns": 2, "rows": 1})
    lobby.do("force 2 SDS ERROR")
    result = client.command("group/g", "set/video_wall", "ON")
    assert result["details"] == {"lobby/001": "ok", "lobby/002": "refused"}
    assert "002VDWW-ON0" not in lobby.writes()
