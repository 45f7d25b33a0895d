"""A restart loses nothing, however the broker hands over what it retains.

The timeouts themselves are tested in simulated time, in tests/unit/test_mqtt_session.c.
"""

import json

import pytest

from harness import brokers
from harness.process import wait_until
from harness.proxy import DROP, SUBSCRIBE

DISPLAYS = [f"lobby/{number:03}" for number in range(1, 11)]


def earlier_run(lab, scanned=False):
    """Leaves a volume, which ctouch cannot read, retained for each display. Returns their chain."""
    client, simulator, bridge = lab.up("1-10=ctouch")
    for display in DISPLAYS:
        client.wait_online(display)
        client.set(display, volume=12)
    bridge.stop()
    client.wait("bridge/status", "offline")
    chain = simulator.chain()
    if scanned:
        del chain["displays"]
    return chain


def restart(lab, chain, **rules):
    client, proxy = lab.client(), lab.proxy(**rules)
    lab.bridge(chain, mqtt={"url": proxy.url})
    client.wait_online(*DISPLAYS)
    assert proxy.tampered
    return client


def volumes_ever_shown(client):
    states = (text for display in DISPLAYS for text in client.history(f"{display}/state"))
    return {json.loads(text).get("volume") for text in states}


def late(seconds, ending=""):
    return lambda packet: seconds if packet.retained and packet.topic.endswith(ending) else None


def dropped_once(is_meant):
    seen = set()

    def rule(packet):
        if is_meant(packet) and packet.topic not in seen:
            seen.add(packet.topic)
            return DROP

    return rule


@pytest.mark.parametrize(
    "rule, scanned",
    [
        pytest.param(late(4), False, id="all of them seconds late", marks=pytest.mark.soak),
        pytest.param(late(0.05), False, id="after their SUBACK"),
        pytest.param(late(1.5, "/state"), False, id="states last"),
        pytest.param(late(1.5, "/info"), True, id="models after states"),
    ],
)
def test_late_retained_messages_are_never_overwritten(lab, rule, scanned):
    client = restart(lab, earlier_run(lab, scanned), to_bridge=rule)
    assert volumes_ever_shown(client) == {12}


@pytest.mark.skipif(brokers.NAME == "rumqttd", reason="it sends them only once")
def test_lost_retained_messages_are_asked_for_again(lab):
    rule = dropped_once(lambda packet: packet.retained and packet.topic.endswith("/state"))
    assert volumes_ever_shown(restart(lab, earlier_run(lab), to_bridge=rule)) == {12}


@pytest.mark.soak
def test_lost_subscriptions_are_made_again(lab):
    rule = dropped_once(lambda packet: packet.kind == SUBSCRIBE)
    client = restart(lab, earlier_run(lab), to_broker=rule)
    client.set("lobby/001", mute="ON")
    assert volumes_ever_shown(client) == {12}


def test_what_comes_after_the_readback_is_restored_but_overrides_nothing_newer(lab):
    chain, held = earlier_run(lab), []

    def hold(packet):
        if packet.retained and packet.topic.endswith("/state"):
            held.append(packet.data)
            return DROP

    client = restart(lab, chain, to_bridge=hold)
    client.set("lobby/001", volume=20)
    lab.proxies[0].connections[0].sendall(b"".join(held))
    for display in DISPLAYS[1:]:
        client.wait_state(display, volume=12)
    assert client.state("lobby/001")["volume"] == 20


def test_a_display_that_is_gone_is_unreachable(lab):
    lab.broker()
    client = lab.client()
    client.publish("lobby/002/state", {"power": "ON", "phase": "on", "volume": 3}, retain=True)
    for leaf in ("info", "state"):  # or the read-back would wait for them
        client.publish(f"lobby/001/{leaf}", "{}", retain=True)
    client.catch_up()
    lab.bridge(lab.simulator("1=pa").chain())
    left = {"power": None, "phase": "unreachable", "volume": 3}
    wait_until(lambda: client.state("lobby/002") == left)


@pytest.mark.soak
def test_a_broker_that_retains_nothing_is_named_and_used(lab):
    lab.broker()
    client, proxy = lab.client(), lab.proxy(to_bridge=lambda packet: packet.retained and DROP)
    bridge = lab.bridge(lab.simulator("1=pa").chain(), mqtt={"url": proxy.url})
    bridge.wait_for_log("values may not survive a restart")
    client.wait_online("lobby/001")


def test_thousands_of_foreign_topics_under_the_base_topic_do_not_keep_it_from_starting(lab):
    chain, client = earlier_run(lab), lab.client(filters=["mark"])
    for number in range(3000):
        client.publish(f"thing{number}/status", "offline", retain=True)
    client.catch_up()
    client = lab.client(filters=["sicp2mqtt/bridge/status", "sicp2mqtt/lobby/#"])
    lab.bridge(chain)
    client.wait_online(*DISPLAYS)
    assert volumes_ever_shown(client) == {12}
