"""No configuration needed."""

import pytest

from harness.lab import ALL_MODELS
from harness.process import wait_until

SAFE_PROBES = {"PWSR", "MISR", "SGSR", "VOSR", "DISR", "TPSR", "CTSR", "FCDR"}


@pytest.mark.parametrize("flags", [[], ["--silent-unknown"]], ids=["error", "silence"])
def test_a_port_and_a_broker_are_enough(lab, flags):
    lab.broker()
    client, simulator = lab.client(), lab.simulator(ALL_MODELS, *flags)
    bridge = lab.run("--port", simulator.port, "--broker", lab.url)
    client.wait_online(*(f"main/00{number}" for number in range(1, 7)))
    models = [client.document(f"main/00{number}/info")["model"] for number in range(1, 7)]
    assert models == ["pa-g", "pa-g", "pa-g", "dk-ts", "sirius", "ctouch"]
    client.set("main/004", source="DP2")
    assert "the scan is over" not in bridge.log and "pa-g is assumed" in bridge.log
    bridge.wait_for_log("the scan is over: 6 answering")
    assert {text[3:7] for text in simulator.requests() if int(text[:3]) > 6} <= SAFE_PROBES
    assert simulator.writes() == ["004MINWDP20"]


def test_a_found_display_stays_known_across_a_restart_until_it_is_forgotten(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts,2=ctouch")
    environment = {"SICP2MQTT_PORT": simulator.port, "SICP2MQTT_MQTT_URL": lab.url}
    bridge = lab.run(env=environment)
    client.wait_online("main/002")
    client.set("main/002", volume=8)
    assert "still answers" in client.command("main/002", "forget")["error"]
    bridge.kill()
    client.wait("bridge/status", "offline")
    simulator.do("unplug 2")

    bridge = lab.run(env=environment)
    bridge.wait_for_log("main/002: offline")
    client.wait("main/002/status", "offline")
    assert client.document("main/002/info")["model"] == "ctouch"
    assert client.state("main/002")["volume"] == 8
    assert client.command("main/002", "set/power", "ON")["status"] == "timeout"
    assert client.command("main/002", "forget")["status"] == "ok"
    late = lab.client()
    late.catch_up()
    assert not [topic for topic in late.by_topic if "002" in topic]


def test_a_display_plugged_in_later_is_found_unasked(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=pa")
    bridge = lab.run("--port", simulator.port, "--broker", lab.url, "--model", "PA")
    bridge.wait_for_log("the scan is over")
    simulator.do("add 9=pa")
    client.wait_online("main/009")
    assert client.document("main/009/info")["model"] == "pa"


def test_scan_finds_newcomers_on_a_configured_chain(lab):
    client, simulator, _ = lab.up("1=pa")
    simulator.do("add 3=sirius")
    assert client.command("lobby", "scan")["status"] == "ok"
    client.wait_online("lobby/003")
    wait_until(lambda: client.state("lobby/003")["on_time"] == "08:00:00")
