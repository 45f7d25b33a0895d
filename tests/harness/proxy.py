"""Stands between a bridge and its broker, and drops, delays or cuts packets."""

import socket
import threading
from contextlib import suppress
from typing import NamedTuple

CONNECT, CONNACK, PUBLISH, SUBSCRIBE, SUBACK, UNSUBSCRIBE, UNSUBACK = 1, 2, 3, 8, 9, 10, 11

# A rule takes a packet and returns one of these, or seconds by which others may overtake it, or
# None to pass it on.
DROP = "drop"
CUT = "cut"  # half of it is passed on, and the connection closed
CLOSE = "close"


class Packet(NamedTuple):
    data: bytes
    start: int = 0  # of what follows the fixed header

    @property
    def kind(self):
        return self.data[0] >> 4

    @property
    def retained(self):
        return self.kind == PUBLISH and bool(self.data[0] & 1)

    @property
    def topic(self):
        """Or the filter of a SUBSCRIBE or UNSUBSCRIBE, or the client ID of a CONNECT."""
        skip = {PUBLISH: 0, SUBSCRIBE: 2, UNSUBSCRIBE: 2, CONNECT: 10}.get(self.kind)
        if skip is None:
            return ""
        at = self.start + skip + 2
        return self.data[at : at + int.from_bytes(self.data[at - 2 : at], "big")].decode()


def read_packets(connection):
    with connection.makefile("rb") as stream:
        while header := stream.read(1):
            length = 0
            while byte := stream.read(1):
                length |= (byte[0] & 127) << 7 * (len(header) - 1)
                header += byte
                if byte[0] < 128:
                    break
            yield Packet(header + stream.read(length), len(header))


def read_chunks(connection):
    while data := connection.recv(65536):
        yield Packet(data)


def shut(*connections):
    for connection in connections:
        with suppress(OSError):
            connection.shutdown(socket.SHUT_RDWR)


def passing(_packet):
    return None


class Proxy:
    """The rules `to_broker` and `to_bridge` may be replaced at any time.

    With `raw`, as for WebSocket, a packet is whatever bytes came together.
    """

    def __init__(self, broker_port, to_broker=passing, to_bridge=passing, raw=False):
        self.broker_port = broker_port
        self.to_broker = to_broker
        self.to_bridge = to_bridge
        self.read = read_chunks if raw else read_packets
        self.tampered = []  # the packets that a rule did not just pass on
        self.connections = []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        threading.Thread(target=self._accept, daemon=True).start()

    def heal(self):
        self.to_broker = self.to_bridge = passing

    def close(self):
        shut(self.listener, *self.connections)
        for each in [self.listener, *self.connections]:
            each.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                bridge, _ = self.listener.accept()
                broker = socket.socket()
                self.connections += [bridge, broker]
                if broker.connect_ex(("127.0.0.1", self.broker_port)):
                    shut(bridge)
                    continue
                for way in [("to_broker", bridge, broker), ("to_bridge", broker, bridge)]:
                    way[2].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._relay, args=way, daemon=True).start()

    def _relay(self, rule, source, sink):
        writing = threading.Lock()

        def send(data):
            with writing, suppress(OSError):
                sink.sendall(data)

        with suppress(OSError):
            for packet in self.read(source):
                verdict = getattr(self, rule)(packet)
                if not verdict:
                    send(packet.data)
                    continue
                self.tampered.append(packet)
                if verdict == CUT:
                    send(packet.data[: len(packet.data) // 2])
                if verdict in (CUT, CLOSE):
                    break
                if verdict != DROP:
                    timer = threading.Timer(verdict, send, [packet.data])
                    timer.daemon = True
                    timer.start()
        shut(source, sink)
