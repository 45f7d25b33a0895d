"""Packets get lost and connections break: the bridge recovers, and /health tells the truth.

The timeouts themselves are tested in simulated time, in tests/unit/test_mqtt_connection.c.
"""

import itertools
import signal
import urllib.error

import pytest

from harness import brokers
from harness.process import free_port, http_fetch, wait_until
from harness.proxy import CLOSE, CUT, DROP, PUBLISH, SUBACK, SUBSCRIBE, UNSUBACK


class Bridge:
    """Behind a proxy, with /health."""

    def __init__(self, lab, displays="1=dk-ts", **rules):
        self.proxy, self.port = lab.proxy(**rules), free_port()
        self.simulator = lab.simulator(displays)
        self.process = lab.bridge(
            self.simulator.chain(),
            mqtt={"url": self.proxy.url},
            http={"listen": f"127.0.0.1:{self.port}"},
        )
        self.process.wait_for_log("opened")

    def health(self):
        try:
            return http_fetch(self.port, "health")
        except urllib.error.HTTPError as error:
            assert error.code == 503
            return error.read().decode()

    def wait_health(self, text="ok\n"):
        wait_until(lambda: text in self.health(), describe=self.health)


@pytest.fixture
def client(lab):
    lab.broker()
    return lab.client()


def shorten_readback(client, displays):
    """After any trace of an earlier run, the bridge would wait 3 s for these topics."""
    for number, leaf in itertools.product(range(1, displays + 1), ["info", "state"]):
        client.publish(f"lobby/{number:03}/{leaf}", "{}", retain=True)
    client.catch_up()


def drop_all(_packet):
    return DROP


def dropping(*kinds):
    return lambda packet: DROP if packet.kind in kinds else None


@pytest.mark.parametrize("kinds", [[UNSUBACK], [UNSUBACK, SUBACK]], ids=["UNSUBACK", "SUBACK too"])
def test_no_kind_of_answer_is_needed_to_go_on(lab, client, kinds):
    bridge = Bridge(lab, "1-8=ctouch")
    client.wait_online("lobby/008")
    bridge.proxy.to_bridge = dropping(*kinds)
    client.publish("/homeassistant/status", "online")  # more than a window's worth
    wait_until(lambda: len(client.seen("lobby/008/info")) == 2)
    client.set("lobby/001", volume=1)
    bridge.wait_health()
    assert client.history("bridge/status") == ["online"]


@pytest.mark.parametrize(
    "kind", [UNSUBACK, pytest.param(SUBACK, marks=pytest.mark.soak)], ids=["UNSUBACK", "SUBACK"]
)
def test_it_starts_on_a_broker_that_never_sends_one_kind_of_answer(lab, client, kind):
    if kind == SUBACK and brokers.NAME == "rumqttd":
        pytest.skip("it would then answer nothing at all")
    bridge = Bridge(lab, to_bridge=dropping(kind))
    client.wait_online("lobby/001")
    client.set("lobby/001", volume=1)
    bridge.wait_health()


@pytest.mark.soak
def test_it_goes_on_after_a_spell_in_which_every_answer_was_lost(lab, client):
    bridge = Bridge(lab)
    bridge.wait_health()
    bridge.proxy.to_bridge = drop_all
    client.publish("/homeassistant/status", "online")
    bridge.wait_health("has not answered")
    wait_until(lambda: len(bridge.proxy.tampered) > 8)
    bridge.proxy.heal()
    bridge.wait_health()
    client.set("lobby/001", volume=1)
    assert bridge.process.log.count("has not answered") <= 1


@pytest.mark.soak
def test_a_connection_that_has_gone_dead_is_replaced(lab, client):
    bridge = Bridge(lab)
    bridge.wait_health()
    bridge.proxy.to_broker = drop_all
    bridge.process.wait_for_log("it has stopped answering; reconnecting")
    client.wait("bridge/status", "offline")
    bridge.proxy.heal()
    client.wait_online()
    client.set("lobby/001", volume=1)


@pytest.mark.soak
def test_messages_that_the_broker_swallows_are_unhealthy_and_are_made_up_for(lab, client):
    bridge = Bridge(lab)
    client.wait_state("lobby/001", power="ON")
    bridge.wait_health()
    bridge.proxy.to_broker = dropping(PUBLISH)
    bridge.simulator.do("set 1 power OFF")
    bridge.wait_health("does not come back from the broker")
    wait_until(lambda: any(b'"power":"OFF"' in packet.data for packet in bridge.proxy.tampered))
    bridge.proxy.heal()
    client.wait_state("lobby/001", power="OFF")
    bridge.wait_health()


def test_a_broker_that_hangs_is_unhealthy(lab):
    broker, bridge = lab.broker(), Bridge(lab)
    bridge.wait_health()
    broker.child.send_signal(signal.SIGSTOP)
    bridge.wait_health("has not answered")
    assert "sicp2mqtt_broker_up 0" in http_fetch(bridge.port, "metrics")
    broker.child.send_signal(signal.SIGCONT)
    bridge.wait_health()


@pytest.mark.parametrize("way", ["to_broker", "to_bridge"])
def test_connections_may_break_in_the_middle_of_any_packet(lab, client, way):
    cuts, count = {1, 4, 15, 45}, itertools.count(1)
    shorten_readback(client, 4)
    bridge = Bridge(lab, "1-4=ctouch", **{way: lambda _: CUT if next(count) in cuts else None})
    wait_until(lambda: len(bridge.proxy.tampered) == len(cuts), 60)
    bridge.wait_health()
    client.wait_online("lobby", "lobby/004")
    client.set("lobby/004", volume=1)
    assert client.discovery("sicp2mqtt_lobby_004")


def test_online_is_not_said_before_commands_are_heard(lab, client):
    def slow_commands(packet):
        return 0.4 if packet.kind == SUBSCRIBE and "/set/" in packet.topic else None

    Bridge(lab, to_broker=slow_commands)
    client.wait_online()
    client.set("lobby/001", volume=1)


def test_forgetting_outlasts_a_broken_connection(lab, client):
    client.publish("old/status", "online", retain=True)
    shorten_readback(client, 1)
    bridge = Bridge(lab)
    client.wait("old/status", "offline")
    bridge.wait_health()

    def cut_once(packet):
        return CUT if "_old/" in packet.topic and not bridge.proxy.tampered else None

    bridge.proxy.to_broker = cut_once
    client.publish("old/forget")
    client.wait("old/status", "")
    assert bridge.proxy.tampered


def test_a_broker_may_close_on_the_subscription_that_the_bridge_can_do_without(lab, client):
    def strict(packet):
        return CLOSE if packet.kind == SUBSCRIBE and packet.topic.endswith("/config") else None

    bridge = Bridge(lab, to_broker=strict)
    bridge.wait_health()
    assert len(bridge.proxy.tampered) == 1


def test_a_limit_on_packets_is_named_with_the_size_needed_and_the_rest_works(lab):
    broker = lab.broker("allow_anonymous true", "max_packet_size 10000")
    client, bridge = lab.client(), Bridge(lab, "1-3=ctouch,4=pa")
    bridge.process.wait_for_log("Raise its limit to at least")
    client.wait_online("lobby/003", "lobby/004")
    client.set("lobby/001", volume=1)
    assert client.discovery("sicp2mqtt_lobby")
    needed = int(bridge.health().split("at least ")[1].split()[0])
    broker.stop()

    lab.broker("allow_anonymous true", f"max_packet_size {needed}")
    client = lab.client()
    assert client.discovery("sicp2mqtt_lobby_003")
    assert needed - 1100 < max(len(message.text) for message in client.messages)
    bridge.wait_health()


def test_a_websocket_that_breaks_in_the_middle_of_a_frame_is_back_at_once(lab):
    port = free_port()
    listener = [f"listener {port} 127.0.0.1", "protocol websockets", "socket_domain ipv4"]
    lab.broker("allow_anonymous true", *listener)
    client, proxy = lab.client(), lab.proxy(port, raw=True)
    url = f"ws://127.0.0.1:{proxy.port}/mqtt"
    bridge = lab.bridge(lab.simulator("1=pa").chain(), mqtt={"url": url})
    client.wait_online("lobby/001")
    for done in range(1, 5):
        proxy.to_bridge = lambda packet: CUT if b"xxxx" in packet.data else None
        client.publish("lobby/001/set/volume", "x" * 3000)
        wait_until(lambda done=done: client.history("bridge/status").count("online") > done)
        client.set("lobby/001", volume=done)
    assert "cannot connect" not in bridge.log


def test_a_result_cannot_overtake_its_state_while_the_broker_stores_that(lab, client):
    bridge, read = Bridge(lab), []
    client.wait_online("lobby/001")

    def note_sent(packet):
        read.append(packet.topic.rpartition("/")[2])

    def note_answer(packet):
        read.append("answer" if packet.kind in (SUBACK, UNSUBACK) else "")

    bridge.proxy.to_broker, bridge.proxy.to_bridge = note_sent, note_answer
    client.set("lobby/001", volume=1)
    order = [event for event in read if event in ("state", "answer", "result")]
    assert order[order.index("result") - 1] == "answer"
