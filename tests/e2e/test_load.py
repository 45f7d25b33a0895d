"""Floods, stalls and size."""

import itertools
import signal
import socket
import struct

import pytest

from harness import brokers
from harness.api import Api
from harness.lab import QUICK_POLLS
from harness.process import wait_until
from harness.reloading import Reloadable

# The sanitizers' quarantine would count as growth.
NO_QUARANTINE = {"ASAN_OPTIONS": "quarantine_size_mb=1"}

# About what Linux takes for a reader that has stalled, before the writer has to queue.
SOCKET_BUFFERS_KB = 5000


def flood(port, topic, payloads):
    """Raw packets, because a client library would be the bottleneck."""

    def packet(kind, body):
        return bytes([kind, len(body)]) + body

    def string(text):
        return struct.pack(">H", len(text)) + text.encode()

    with socket.create_connection(("127.0.0.1", port)) as connection:
        connection.sendall(packet(0x10, string("MQTT") + b"\x04\x02\x00\x3c" + string("flood")))
        connection.recv(4)
        connection.sendall(b"".join(packet(0x30, string(topic) + body) for body in payloads))
        connection.sendall(packet(0xC0, b""))
        connection.recv(2)


# From 2.0.16, Mosquitto drops whatever exceeds its queue, answers to the bridge included.
@pytest.mark.parametrize("queue", [200_000, *brokers.if_mosquitto(1000)])
@pytest.mark.real_pace
def test_a_flood_of_commands_leaves_memory_bounded_and_polling_alive(lab, queue):
    lab.broker(*brokers.if_mosquitto("allow_anonymous true", f"max_queued_messages {queue}"))
    client = lab.client(filters=["sicp2mqtt/+/status", "sicp2mqtt/lobby/002/#"])
    simulator = lab.simulator("1-2=dk-ts")
    bridge = lab.bridge(simulator.chain(poll=QUICK_POLLS), env=NO_QUARANTINE)
    client.wait("lobby/002/status", "online")
    before = bridge.status("VmHWM")
    flood(lab.broker_port, "sicp2mqtt/lobby/001/set/key", [b"up"] * 100_000)
    simulator.do("set 2 power OFF")
    client.wait_state("lobby/002", power="OFF")
    bridge.wait_for_log("busy: too many commands")

    def recovered():
        client.publish("lobby/002/set/power", "ON")
        simulator.wait_for_requests(10)
        return any(result["status"] == "ok" for result in client.results("lobby/002"))

    wait_until(recovered, timeout=120)
    assert bridge.status("VmHWM") - before < 60_000
    assert len(bridge.log.splitlines()) < 20


def test_past_the_queue_limit_commands_are_busy_and_each_has_a_result(lab):
    client, simulator, _ = lab.up("1=dk-ts")
    flood(lab.broker_port, "sicp2mqtt/lobby/001/set/key", [b"up"] * 400)
    wait_until(lambda: len(client.seen("lobby/001/result")) == 400)
    statuses = [result["status"] for result in client.results("lobby/001")]
    assert statuses.count("ok") == len(simulator.writes()) >= 128
    assert statuses.count("busy") == 400 - statuses.count("ok") > 0


def test_a_stalled_broker_costs_no_memory_stops_no_polling_and_then_gets_the_newest_state(lab):
    broker = lab.broker()
    client, simulator = lab.client(), lab.simulator("1-20=ctouch,21=dk-ts")
    api, chain = Api(), simulator.chain(poll=QUICK_POLLS)
    bridge = Reloadable(lab, chain, web={"listen": api.listen}, env=NO_QUARANTINE)
    client.wait_online(*(f"lobby/{number:03}" for number in range(1, 22)))
    announcement_kb = sum(len(seen[-1].text) for seen in list(client.by_topic.values())) / 1000
    platforms = itertools.cycle(["text", "time"])

    def announce_everything_again():
        bridge.document["homeassistant"] = {"time_platform": next(platforms)}
        bridge.save()
        assert api.post("bridge/reload").status == 200
        simulator.wait_for_requests(10)

    broker.child.send_signal(signal.SIGSTOP)
    for _ in range(4):  # the first reloads grow the heap
        announce_everything_again()
    before, offered_kb, bound_kb = bridge.process.status("VmRSS"), 0, 3000
    for brightness in range(8):
        simulator.do(f"set 1-20 color_hdmi_brightness {brightness}")
        for _ in range(5):
            announce_everything_again()
            offered_kb += announcement_kb
    assert offered_kb > 3 * bound_kb + SOCKET_BUFFERS_KB
    assert bridge.process.status("VmRSS") - before < bound_kb
    broker.child.send_signal(signal.SIGCONT)
    for number in range(1, 21):
        client.wait_state(f"lobby/{number:03}", color_hdmi_brightness=7)
    client.set("lobby/021", volume=1)


@pytest.mark.real_pace  # a fast line would only have ten simulators poll harder
def test_a_thousand_displays_lose_no_message_at_a_default_mosquitto(lab):
    lab.broker()
    client = lab.client()
    chains = [lab.simulator("1-100=sirius").chain(name=f"c{number}") for number in range(10)]
    lab.bridge(*chains)
    paths = [f"c{chain}/{number:03}" for chain in range(10) for number in range(1, 101)]
    discoveries = [f"/homeassistant/device/sicp2mqtt_{p.replace('/', '_')}/config" for p in paths]
    wait_until(lambda: all(client.latest(f"{path}/status") == "online" for path in paths), 120)
    assert all(client.latest(f"{path}/state") for path in paths)
    assert all(len(client.seen(topic)) == 1 for topic in discoveries)
    client.publish("/homeassistant/status", "online")
    wait_until(lambda: all(len(client.seen(f"{path}/status")) >= 2 for path in paths), 120)
    assert all(len(client.seen(topic)) == 2 for topic in discoveries)
