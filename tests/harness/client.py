"""An MQTT client that remembers all it has seen."""

import json
import socket
import threading
import time
from typing import NamedTuple

import paho.mqtt.client as mqtt

from harness.process import TIMEOUT, wait_until


def paho_client():
    versions = getattr(mqtt, "CallbackAPIVersion", None)
    return mqtt.Client(versions.VERSION2) if versions else mqtt.Client()


class Message(NamedTuple):
    topic: str
    text: str
    retained: bool
    at: float


class Client:
    """A topic is below `base`, unless it is written with a / in front."""

    def __init__(self, port, base="sicp2mqtt", login=None, filters=("#",)):
        self.base = base
        self.messages = []
        self.by_topic = {}
        self.arrived = threading.Condition()
        self.on_message = None
        subscribed = threading.Event()
        self.paho = paho_client()
        if login:
            self.paho.username_pw_set(*login)
        self.paho.on_message = self._remember
        self.paho.on_subscribe = lambda *_: subscribed.set()
        self.paho.connect("127.0.0.1", port)
        self.paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.paho.subscribe([(topic, 0) for topic in filters])
        self.paho.loop_start()
        assert subscribed.wait(TIMEOUT)

    def _remember(self, _client, _data, raw):
        text = raw.payload.decode(errors="replace")
        message = Message(raw.topic, text, bool(raw.retain), time.monotonic())
        with self.arrived:
            self.messages.append(message)
            self.by_topic.setdefault(raw.topic, []).append(message)
            self.arrived.notify_all()
        if self.on_message:
            self.on_message(message)

    def close(self):
        self.paho.disconnect()
        self.paho.loop_stop()

    def full(self, topic):
        return topic[1:] if topic.startswith("/") else f"{self.base}/{topic}"

    def publish(self, topic, payload="", retain=False):
        if isinstance(payload, dict):
            payload = json.dumps(payload)
        return self.paho.publish(self.full(topic), payload, retain=retain)

    def seen(self, topic):
        return list(self.by_topic.get(self.full(topic), []))

    def history(self, topic):
        return [message.text for message in self.seen(topic)]

    def latest(self, topic):
        return (self.history(topic) or [None])[-1]

    def document(self, topic):
        """The latest JSON on the topic, once there is one."""
        return json.loads(wait_until(lambda: self.latest(topic), describe=lambda: f"for {topic}"))

    def wait(self, topic, text, timeout=TIMEOUT):
        wait_until(
            lambda: self.latest(topic) == text,
            timeout,
            lambda: f"for {text!r} on {topic}, which has {self.latest(topic)!r}",
        )

    def wait_online(self, *devices):
        for device in ("bridge", *devices):
            self.wait(f"{device}/status", "online")

    def state(self, device):
        return self.document(f"{device}/state")

    def wait_state(self, device, timeout=TIMEOUT, **values):
        wait_until(
            lambda: values.items() <= self.state(device).items(),
            timeout,
            lambda: f"for {values} in {self.state(device)}",
        )

    def results(self, device):
        return [json.loads(text) for text in self.history(f"{device}/result")]

    def command(self, device, verb, payload=""):
        """Publishes to `device`/`verb`, and returns the result."""
        before = len(self.seen(f"{device}/result"))
        self.publish(f"{device}/{verb}", payload)
        with self.arrived:
            assert self.arrived.wait_for(
                lambda: len(self.seen(f"{device}/result")) > before, TIMEOUT
            ), f"no result for {device}/{verb}"
        return json.loads(self.seen(f"{device}/result")[before].text)

    def set(self, device, **values):
        """A command that must succeed."""
        result = self.command(device, "set", values)
        assert result["status"] == "ok", result

    def discovery(self, device_id):
        return self.document(f"/homeassistant/device/{device_id}/config")

    def catch_up(self):
        """Returns once all that the broker had for this client has arrived."""
        mark = str(time.monotonic())
        self.publish("/mark", mark)
        wait_until(lambda: mark in self.history("/mark"))
