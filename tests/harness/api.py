"""A client of the HTTP API and of its stream of events. It connects to loopback only."""

import contextlib
import http.client
import json
import socket
import threading
import time
from typing import NamedTuple

from harness.process import TIMEOUT, free_port, is_listening, wait_until


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self):
        assert self.headers["Content-Type"] == "application/json", self
        return json.loads(self.text)


class Event(NamedTuple):
    topic: str
    payload: object
    at: float


class Api:
    """A path is below /api, unless it is written with a / in front. A header of None is not sent.

    `peer` is the loopback address that requests come from.
    """

    def __init__(self, port=None, password=None, peer="127.0.0.1"):
        self.port = port or free_port()
        self.peer = peer
        self.listen = f"127.0.0.1:{self.port}"
        self.headers = {"Authorization": f"Bearer {password}"} if password else {}

    def wait_until_up(self):
        wait_until(lambda: is_listening(self.port))

    def send(self, method, path, body=None, headers=None):
        """Returns the connection, on which the answer is still to be read."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, TIMEOUT, (self.peer, 0))
        body = json.dumps(body) if isinstance(body, dict | list) else body
        connection.request(
            method,
            path if path.startswith("/") else f"/api/{path}",
            body.encode() if isinstance(body, str) else body,
            {
                name: value.encode()
                for name, value in (self.headers | (headers or {})).items()
                if value is not None
            },
        )
        return connection

    def request(self, method, path, body=None, headers=None):
        return read_answer(self.send(method, path, body, headers))

    def get(self, path, headers=None):
        return self.request("GET", path, headers=headers)

    def post(self, path, body=None, headers=None):
        return self.request("POST", path, body, headers)

    def wait(self, topic, text):
        wait_until(lambda: self.get(topic).text == text, describe=lambda: self.get(topic).text)

    def wait_online(self, *devices):
        self.wait_until_up()
        for device in devices:
            self.wait(f"{device}/status", "online")

    def stream(self, query="", headers=None):
        return Stream(self.send("GET", f"bridge/events{query}", headers=headers))


def read_answer(connection):
    """Of a stream, only the head."""
    with contextlib.closing(connection), connection.getresponse() as response:
        endless = response.headers["Content-Type"] == "text/event-stream"
        return Answer(
            response.status, response.headers, "" if endless else response.read().decode()
        )


class Stream:
    """Reads on a thread of its own, until it is closed or the bridge ends it."""

    def __init__(self, connection):
        self.socket = connection.sock.dup()
        self.response = connection.getresponse()
        assert self.response.status == 200, self.response.read()
        self.events = []
        self.values = {}  # by topic, but for those that have been cleared
        self.reader = threading.Thread(target=self._read, daemon=True)
        self.reader.start()

    def _read(self):
        with self.response, contextlib.suppress(ConnectionError):
            for line in self.response:
                if line.startswith(b"data: ") and line.endswith(b"\n"):
                    event = Event(**json.loads(line[len("data: ") :]), at=time.monotonic())
                    if event.payload is None:
                        del self.values[event.topic]
                    else:
                        self.values[event.topic] = event.payload
                    self.events.append(event)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        with self.socket, contextlib.suppress(OSError):
            self.socket.shutdown(socket.SHUT_RDWR)
        self.reader.join()

    @property
    def ended(self):
        return not self.reader.is_alive()

    def history(self, topic):
        return [event.payload for event in list(self.events) if event.topic == topic]

    def wait(self, topic, payload):
        """With None, until the topic has no value."""
        wait_until(
            lambda: self.values.get(topic) == payload,
            describe=lambda: f"for {payload!r} on {topic}, which has {self.values.get(topic)!r}",
        )

    def wait_for(self, topic, **values):
        """Until the topic's document has these values."""
        wait_until(
            lambda: topic in self.values and values.items() <= self.values[topic].items(),
            describe=lambda: f"for {values} on {topic}, which has {self.values.get(topic)!r}",
        )

    def wait_until_complete(self):
        """Until every value that there was at the start has come."""
        self.wait("bridge/status", "online")


def serve(lab, *chains, env=None, broker=False, web=None, **sections):
    """A bridge with the API on, and a client for it that has the password. `api.bridge` is the
    process and `api.file` its configuration, which names a broker only if one is asked for."""
    api = Api(password=(web or {}).get("password"))
    api.file = lab.config(*chains, web={"listen": api.listen} | (web or {}), **sections)
    if not broker:
        api.file.write_text(api.file.read_text().removeprefix(f"mqtt:\n  url: {lab.url}\n"))
    api.bridge = lab.run("--config", api.file, env=env)
    api.wait_until_up()
    return api
