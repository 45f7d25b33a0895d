"""Brokers, bridges and Home Assistant come and go."""

import json
import signal

from harness.lab import QUICK_POLLS
from harness.process import ROOT, wait_until


def restart(lab, client, bridge, *chains, how=signal.SIGTERM, **sections):
    bridge.stop(how)
    client.wait("bridge/status", "offline")
    bridge = lab.bridge(*chains, **sections)
    client.wait_online()
    return bridge


def test_the_broker_may_start_late_and_lose_everything(lab):
    simulator = lab.simulator("1=ctouch,2=dk-ts")
    bridge = lab.bridge(simulator.chain(poll=QUICK_POLLS))
    bridge.wait_for_log("cannot connect to the broker")
    broker = lab.broker()
    client = lab.client()
    client.wait_online("lobby/001")
    client.set("lobby/001", volume=8)
    broker.kill()
    bridge.wait_for_log("lost the broker")
    simulator.do("set 2 source DP2")
    simulator.wait_for_requests(30)

    lab.broker()
    client = lab.client()
    client.wait_online("lobby", "lobby/001", "lobby/002")
    client.wait_state("lobby/001", volume=8)
    client.wait_state("lobby/002", source="DP2")
    assert "power" in client.discovery("sicp2mqtt_lobby_002")["components"]
    client.set("lobby/002", mute="ON")


def test_home_assistants_birth_brings_discovery_and_state_again(lab):
    client, _, _ = lab.up("1=pa")
    client.wait_state("lobby/001", backlight=80)
    topics = ["/homeassistant/device/sicp2mqtt_lobby_001/config", "lobby/001/state"]
    before = [len(client.history(topic)) for topic in topics]
    client.publish("/homeassistant/status", "online")
    wait_until(lambda: [len(client.history(topic)) - 1 for topic in topics] == before)


def test_a_retained_command_is_never_executed(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts")
    client.publish("lobby/001/set/power", "OFF", retain=True)
    client.publish("lobby/000/set", {"power": "OFF"}, retain=True)
    client.catch_up()
    bridge = lab.bridge(simulator.chain(), mqtt={"client_id": "bridge"})
    client.wait_online("lobby/001")
    lab.start("usurper", "mosquitto_pub", "-p", lab.broker_port, "-i", "bridge", "-t", "x", "-n")
    wait_until(lambda: client.history("bridge/status").count("online") == 2)
    client.set("lobby/001", volume=1)
    assert simulator.writes() == ["001VOLW0010"]
    assert bridge.log.count("mosquitto_pub -r -n -t 'sicp2mqtt/lobby/001/set/power'") == 1


def test_stopping_and_killing_both_end_in_offline(lab):
    client, simulator, bridge = lab.up("1=dk-ts", "--warm-up", "1h")
    client.set("lobby/001", power="OFF")
    client.publish("lobby/001/set", {"power": "ON", "volume": 1, "request_id": "held"})
    client.wait_state("lobby/001", power="ON")
    assert bridge.stop() == 0
    client.wait("bridge/status", "offline")
    assert client.latest("lobby/status") == client.latest("lobby/001/status") == "offline"
    details = client.results("lobby/001")[-1]["details"]
    assert details == {"power": "unavailable", "volume": "unavailable"}  # it had yet to show ON
    bridge = lab.bridge(simulator.chain())
    client.wait_online()
    bridge.kill()
    client.wait("bridge/status", "offline")


def test_it_stops_cleanly_while_the_broker_hangs(lab):
    broker = lab.broker()
    client, simulator = lab.client(), lab.simulator("1=pa")
    connected = lab.bridge(simulator.chain())
    client.wait_online()
    broker.child.send_signal(signal.SIGSTOP)
    assert connected.stop() == 0
    connecting = lab.bridge(simulator.chain())
    connecting.wait_for_log("opened")
    assert connecting.stop() == 0
    broker.child.send_signal(signal.SIGCONT)
    client.wait("bridge/status", "offline")


def test_write_only_values_survive_a_restart_and_a_new_name(lab):
    def chain(name):
        return simulator.chain(
            displays=[{"id": 1, "model": "ctouch", "source_names": {"AV": name}}], warm_up="100ms"
        )

    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=ctouch")
    bridge = lab.bridge(chain("Tape"))
    client.wait_online("lobby/001")
    client.set("lobby/001", power="ON", source="Tape", volume=12)
    for how, name in [(signal.SIGTERM, "Tape"), (signal.SIGKILL, "Camera")]:
        bridge = restart(lab, client, bridge, chain(name), how=how)
        client.wait_online("lobby/001")
        client.set("lobby/001", mute="ON")
        client.wait_state("lobby/001", power="ON", source=name, volume=12)


def test_the_first_format_of_retained_state_is_read(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=ctouch")
    for topic, payload in json.loads((ROOT / "tests/data/retained-1.json").read_text()).items():
        client.publish(topic, payload, retain=True)
    for topic in ("lobby/002/state", "lobby/x/info", "lobby/003/info"):
        client.publish(topic, b'{"power":\xff', retain=True)
    client.catch_up()
    lab.bridge({"name": "lobby", "port": simulator.port, "baud": simulator.baud})
    client.wait_online("lobby/001")
    client.wait_state("lobby/001", power="ON", source="AV", volume=12, color_hdmi_contrast=127)
    assert client.latest("lobby/002/status") is client.latest("lobby/003/status") is None


def test_a_display_that_is_silent_in_standby_can_be_switched_on_after_a_restart(lab):
    client, simulator, bridge = lab.up("1=dk-ts", "--silent-standby")
    client.set("lobby/001", power="OFF")
    bridge = restart(lab, client, bridge, simulator.chain())
    bridge.wait_for_log("silent since it was switched off")
    assert client.state("lobby/001")["power"] == "OFF"
    assert client.latest("lobby/001/status") == "offline"
    client.set("lobby/001", power="ON")
    client.wait_online("lobby/001")


def test_what_leaves_the_configuration_shows_offline_until_it_is_forgotten(lab):
    lab.broker()
    client, lobby, hall = lab.client(), lab.simulator("1-2=sirius"), lab.simulator("1=pa")
    groups = [{"name": "all", "displays": ["lobby/1-2"]}]
    bridge = lab.bridge(lobby.chain(), hall.chain(name="hall"), groups=groups)
    client.wait_online("lobby/002", "hall/001", "group/all")
    client.set("lobby/002", power="ON")
    assert "configuration" in client.command("lobby/002", "forget")["error"]
    smaller = lobby.chain(displays=[{"id": 1, "model": "sirius"}])
    restart(lab, client, bridge, smaller, how=signal.SIGKILL)
    gone = ["lobby/002", "hall/001", "group/all", "hall"]
    for device in gone:
        client.wait(f"{device}/status", "offline")
    client.wait_state("lobby/002", power=None)
    for device in gone:
        assert client.command(device, "forget")["status"] == "ok"
    late = lab.client()
    assert late.state("lobby/001")  # first, as aedes lets a new message overtake retained ones
    late.catch_up()
    assert not [topic for topic in late.by_topic if any(w in topic for w in ("002", "hall", "all"))]


def test_two_bridges_share_a_broker_under_different_base_topics(lab):
    lab.broker()
    bridges = [
        lab.bridge(lab.simulator("1=pa").chain(), mqtt={"base_topic": base})
        for base in ("a", "a/b")
    ]
    for base in ("a", "a/b"):
        client = lab.client(base=base)
        client.wait_online("lobby/001")
        client.set("lobby/001", volume=1)
    assert not [bridge for bridge in bridges if "warning" in bridge.log or "error" in bridge.log]


def test_two_bridges_under_one_base_topic_are_named_as_the_cause(lab):
    _, _, first = lab.up("1=pa")
    second = lab.bridge(lab.simulator("1=pa").chain())
    for bridge in (first, second):
        bridge.wait_for_log("another bridge uses the same base topic")


def test_two_base_topics_with_the_same_discovery_ids_get_a_warning(lab):
    lab.broker()
    for base in ("home/av", "home_av"):
        lab.bridge(lab.simulator("1=pa").chain(), mqtt={"base_topic": base})
        lab.client(base=base).wait_online("lobby")
    lab.bridges[0].wait_for_log('"home/av" and "home_av" give the same IDs in Home Assistant')
    lab.bridges[1].wait_for_log('"home_av" and "home/av" give the same IDs in Home Assistant')
